-- For the built-in renderer only: number sections, figures, tables and equations, and resolve
-- references to them, in the forms that Quarto gives. An unresolved reference is an error.

local typst = FORMAT:match("typst") ~= nil
local NAMES = { fig = "Figure", tbl = "Table", eq = "Equation", sec = "Section" }
local NO_BREAK = "\u{a0}"

local numbers, counts, sections, numbered = {}, {}, {}, true

local function fail(message)
  io.stderr:write(message .. "\n")
  os.exit(1)
end

local function kind_of(label)
  local kind = label:match("^(%a+)%-")
  return NAMES[kind] and kind
end

local function count(label)
  local kind = kind_of(label)
  if numbers[label] then
    fail("a label is used twice: " .. label)
  end
  counts[kind] = (counts[kind] or 0) + 1
  numbers[label] = tostring(counts[kind])
  return numbers[label]
end

local function Header(header)
  if header.classes:includes("unnumbered") then
    return nil
  end
  local depth = header.level - 1
  for level = 1, math.max(depth, #sections) do
    sections[level] = level <= depth and (sections[level] or 0) + (level == depth and 1 or 0) or nil
  end
  local number = table.concat(sections, ".")
  numbers[header.identifier] = number
  if numbered and not typst then
    header.content:insert(1, pandoc.Space())
    header.content:insert(1, pandoc.Span(number, { class = "header-section-number" }))
  end
  return header
end

local function typst_float(div, kind, caption)
  local position = kind == "tbl" and "top" or "bottom"
  local closing = ']), kind: "quarto-float-%s", supplement: "%s") <%s>'
  local blocks = pandoc.Blocks({ pandoc.RawBlock("typst", "#figure([") })
  blocks:extend(div.content)
  blocks:extend({
    pandoc.RawBlock("typst", "], caption: figure.caption(position: " .. position .. ", ["),
    pandoc.Plain(caption),
    pandoc.RawBlock("typst", closing:format(kind, NAMES[kind], div.identifier)),
  })
  return blocks
end

local function html_float(div, kind, caption, number)
  caption:insert(1, pandoc.Str(NAMES[kind] .. NO_BREAK .. number .. ": "))
  local lines = {
    pandoc.RawBlock("html", "<figcaption>"),
    pandoc.Plain(caption),
    pandoc.RawBlock("html", "</figcaption>"),
  }
  local blocks = pandoc.Blocks({ pandoc.RawBlock("html", "<figure>") })
  blocks:extend(kind == "tbl" and lines or div.content)
  blocks:extend(kind == "tbl" and div.content or lines)
  blocks:insert(pandoc.RawBlock("html", "</figure>"))
  return pandoc.Div(blocks, { id = div.identifier, class = "quarto-float" })
end

-- `::: {#fig-x}` or `::: {#tbl-x}`, whose last paragraph is its caption.
local function Div(div)
  local kind = kind_of(div.identifier)
  if kind ~= "fig" and kind ~= "tbl" then
    return nil
  end
  local captioned = #div.content > 1 and div.content[#div.content].t == "Para"
  local number, caption = count(div.identifier), captioned and div.content:remove().content or pandoc.Inlines({})
  -- A table gets its figure here, not from pandoc.
  div = div:walk({ Table = function(tbl) tbl.classes:insert("typst:no-figure") return tbl end })
  return typst and typst_float(div, kind, caption) or html_float(div, kind, caption, number)
end

local function equation(formula, label)
  local number = count(label)
  if typst then
    return {
      pandoc.RawInline("typst", "#math.equation(block: true, numbering: equation-numbering, [ "),
      formula,
      pandoc.RawInline("typst", " ])<" .. label .. ">"),
    }
  end
  formula.text = formula.text .. " \\qquad(" .. number .. ")"
  return { pandoc.Span(formula, { id = label }) }
end

-- `$$ ... $$ {#eq-x}`
local function Inlines(inlines)
  local result, i = pandoc.Inlines({}), 1
  while i <= #inlines do
    local here, mark = inlines[i], inlines[i + 2]
    local label = here.t == "Math" and mark and mark.t == "Str" and mark.text:match("^{#(eq%-.+)}$")
    result:extend(label and equation(here, label) or { here })
    i = i + (label and 3 or 1)
  end
  return result
end

-- `@fig-x`, or `[-@fig-x]` for the number alone, or `[Fig. @fig-x]` with a name of one's own.
local function reference(citation)
  local label = citation.id:gsub("^%u", string.lower)
  if not numbers[label] then
    fail("unresolved reference: @" .. label)
  end
  local name = #citation.prefix > 0 and pandoc.utils.stringify(citation.prefix) or NAMES[kind_of(label)]
  name = citation.mode == "SuppressAuthor" and "" or name
  if typst then
    return pandoc.RawInline("typst", ("#ref(<%s>, supplement: [%s]);"):format(label, name))
  end
  local text = name .. (name == "" and "" or NO_BREAK) .. numbers[label]
  return pandoc.Link(text, "#" .. label, "", { class = "quarto-xref" })
end

local function Cite(cite)
  if not kind_of(cite.citations[1].id:lower()) then
    return nil
  end
  local links = pandoc.Inlines({})
  for position, citation in ipairs(cite.citations) do
    links:extend(position > 1 and { pandoc.Str(","), pandoc.Space() } or {})
    links:insert(reference(citation))
    links:extend(citation.suffix)
  end
  return links
end

local function Meta(meta)
  numbered = meta["number-sections"] ~= false
end

return { { Meta = Meta }, { Header = Header, Div = Div, Inlines = Inlines }, { Cite = Cite } }

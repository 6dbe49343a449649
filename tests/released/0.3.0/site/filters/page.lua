-- What both renderers do to a page before it is numbered: its title and headings, callouts, tabs,
-- code, links and pictures. Doing these here is what gives the two the same look.

local typst = FORMAT:match("typst") ~= nil
local RAW = typst and "typst" or "html"
local stringify = pandoc.utils.stringify
local CROSS_REFERENCES = " fig tbl eq sec lst thm lem cor prp cnj def exm exr sol rem tip nte wrn imp cau "
local POINTS = { [""] = 0.75, px = 0.75, pt = 1, ["in"] = 72, cm = 28.35, mm = 2.835, em = 10.5 }
local UNNUMBERED = [[
#set heading(numbering: none)
#show ref: it => if it.element != none and it.element.func() == heading { link(it.target, it.element.body) } else { it }
]]

-- Quarto keeps some of a page's options out of its metadata.
local settings = quarto and quarto.json.decode(quarto.base64.decode(os.getenv("QUARTO_FILTER_PARAMS"))) or {}

local page_name = PANDOC_STATE.input_files[1]
if quarto then
  page_name = pandoc.path.make_relative(quarto.doc.input_file, quarto.project.directory)
end
page_name = page_name:gsub("\\", "/"):gsub("^%./", ""):gsub("%.%a+$", "")

-- Text as a Typst string, and as HTML. Braces are escaped because Quarto expands shortcodes even
-- in raw markup.
local function quoted(text)
  return '"' .. text:gsub('[\\"]', "\\%0"):gsub("{", "\\u{7b}") .. '"'
end

local function escaped(text)
  return (text:gsub('[&"<>{]', function(mark) return "&#" .. mark:byte() .. ";" end))
end

local function literal(value)
  local text = stringify(value or "")
  return pandoc.Inlines(pandoc.RawInline(RAW, typst and quoted(text) or escaped(text)))
end

-- Lists of blocks one after another, among which a string is markup of the output's own.
local function joined(...)
  local all = pandoc.Blocks({})
  for _, part in ipairs({ ... }) do
    all:extend(type(part) == "string" and { pandoc.RawBlock(RAW, part) } or part)
  end
  return all
end

local function is_reference(label)
  return CROSS_REFERENCES:find(" " .. (label:lower():match("^(%a+)%-") or "") .. " ", 1, true)
end

-- A figure or a table, with its caption as its last paragraph. It is numbered if it has a label.
local function exhibit(label, content, caption)
  caption = { pandoc.Para(pandoc.utils.blocks_to_inlines(caption)) }
  if typst and not is_reference(label) then
    return joined("#block(width: 100%)[#set align(center)", content, "#text(size: 9pt)[", caption, "]]")
  end
  return { pandoc.Div(joined(content, caption), is_reference(label) and { id = label } or { class = "captioned" }) }
end

local function callout(div, kind)
  local title = pandoc.Inlines(kind:sub(1, 1):upper() .. kind:sub(2))
  if div.attributes.title then
    title = pandoc.utils.blocks_to_inlines(pandoc.read(div.attributes.title).blocks)
  elseif div.content[1] and div.content[1].t == "Header" then
    title = div.content:remove(1).content
  end
  title = { pandoc.Plain(title) }
  if typst then
    return joined("#aside(" .. quoted(kind) .. ")[", title, "][", div.content, "]")
  elseif div.attributes.collapse then
    local opening = '<details class="box box-%s"%s><summary class="box-title">'
    local open = div.attributes.collapse == "true" and "" or " open"
    return joined(opening:format(kind, open), title, "</summary>", div.content, "</details>")
  end
  div.content:insert(1, pandoc.Div(title, { class = "box-title" }))
  return pandoc.Div(div.content, { id = div.identifier, class = "box box-" .. kind })
end

-- Pandoc takes a heading for text if no blank line comes before it.
local function with_headings(para)
  local source = pandoc.write(pandoc.Pandoc(para), "markdown", { wrap_text = "preserve" })
  local mended, count = source:gsub("\n(\\#[\\#]*) ", function(marks) return "\n\n" .. marks:gsub("\\", "") .. " " end)
  return count > 0 and pandoc.read(mended).blocks or nil
end

-- Each heading of the first one's level starts a tab. site/assets/shell.js makes them switch.
local function tabset(div)
  local blocks, level = pandoc.Blocks({}), nil
  for _, block in ipairs(div.content:walk({ Para = with_headings })) do
    if block.t == "Header" and block.level == (level or block.level) then
      level = block.level
      blocks:insert(pandoc.Div(pandoc.Para(pandoc.Strong(block.content)), { class = "tab" }))
    else
      (level and blocks[#blocks].content or blocks):insert(block)
    end
  end
  return pandoc.Div(blocks, { class = "tabset" })
end

-- Quarto's wrapper round a cell that it ran. One with a label or with options stays Quarto's.
local function cell(div)
  local label, caption = div.identifier, div.attributes["tbl-cap"]
  div.attributes.execution_count, div.attributes["tbl-cap"] = nil, nil
  local first = div.content[1]
  local code = { first and first.t == "Div" and first.classes[1] == "code" and div.content:remove(1) or nil }
  if caption then
    return joined(code, exhibit(label, div.content, pandoc.read(caption).blocks))
  end
  return joined(code, (is_reference(label) or #div.attributes > 0 or #div.classes > 1) and { div } or div.content)
end

local function Div(div)
  for _, class in ipairs(div.classes) do
    local kind = class:match("^callout%-(%a+)$")
    if kind and not is_reference(div.identifier) then
      return callout(div, kind)
    elseif class == "panel-tabset" then
      return tabset(div)
    elseif class == "cell" then
      return cell(div)
    elseif class == "cell-output" and div.identifier == "" then
      return div.content
    elseif class == "captioned" then
      local caption = div.content:remove()
      return exhibit("", div.content, { caption })
    elseif typst and (class == "exhibit-links" or class == "finding") then
      return joined("#" .. class .. "[", div.content, "]")
    end
  end
end

-- A cell's code is folded, and left out of a PDF, unless `code-fold` says how to show it.
local function CodeBlock(code)
  local fold = code.attributes["code-fold"] or settings["code-fold"]
  if typst then -- A word that is longer than the line would run off the page.
    code.text = code.text:gsub("%S+", function(word)
      return utf8.len(word) > 80 and word:gsub(utf8.charpattern, "%0\u{200b}") or nil
    end)
  end
  if not code.classes:includes("cell-code") then
    return code
  elseif typst and (not fold or fold == "none") then
    return {}
  end
  local blocks = { pandoc.CodeBlock(code.text, { class = code.classes[1], shortcodes = "false" }) }
  if not typst and tostring(fold) ~= "false" then
    local summary = escaped(code.attributes["code-summary"] or settings["code-summary"] or "Code")
    local opening = '<details class="code-fold"%s><summary>%s</summary>'
    blocks = joined(opening:format(fold == "show" and " open" or "", summary), blocks, "</details>")
  end
  return pandoc.Div(blocks, { class = "code" })
end

local function site_link(target, content)
  local opening = target:match("^%a[%w+.-]*:") and "#link(" or "#site-link("
  content:insert(1, pandoc.RawInline("typst", opening .. quoted(target) .. ")["))
  content:insert(pandoc.RawInline("typst", "];"))
  return content
end

local function Link(link)
  if link.target:match("^%a[%w+.-]*:") or link.target:match("^#") then
    return nil
  end
  link.target = link.target:gsub("%.qmd%f[#\0]", ".html"):gsub("%.ipynb%f[#\0]", ".html")
  return typst and site_link(link.target, link.content) or link
end

local function printed(image, alt)
  if image.src:match("^https?:") then -- A PDF is made without the network.
    return site_link(image.src, pandoc.Inlines(alt ~= "" and alt or image.src))
  end
  local file = image.src:gsub("%%(%x%x)", function(code) return string.char(tonumber(code, 16)) end)
  file = file:gsub("^/exhibits/", "/.fishcore/files/exhibits/")
  file = file:match("^/") and file or pandoc.path.join({ "/", pandoc.path.directory(page_name), file })
  if file:match("^/%.fishcore/files/exhibits/.*/") then -- Drawn by `Page.show`.
    return pandoc.RawInline("typst", "#picture(" .. quoted(file) .. ", " .. quoted(alt) .. ")")
  end
  local side = image.attributes.width and "width" or "height"
  local amount, unit = (image.attributes[side] or ""):match("^([%d.]+)(.*)$")
  local size = POINTS[unit] and ("calc.min(%spt, room.%s)"):format(amount * POINTS[unit], side)
  size = size or unit == "%" and ("%s%% * room.%s"):format(amount, side) or "auto"
  local call = "#box(layout(room => image(%s, alt: %s, %s: %s)));"
  return pandoc.RawInline("typst", call:format(quoted(file), quoted(alt), side, size))
end

local function Image(image)
  local alt = image.attributes["fig-alt"] or image.attributes.alt or stringify(image.caption)
  if typst then
    return printed(image, alt)
  end
  local side = image.attributes.width and "width" or "height"
  local size = image.attributes[side]
  local style = size and (' style="%s: %s"'):format(side, escaped(size:gsub("%d$", "%0px"))) or ""
  return pandoc.RawInline("html", ('<img src="%s" alt="%s"%s>'):format(escaped(image.src), escaped(alt), style))
end

local function Figure(figure)
  local picture = pandoc.Para(pandoc.utils.blocks_to_inlines(figure.content))
  return exhibit(figure.identifier, { picture }, figure.caption.long)
end

local function Para(para)
  local image = #para.content == 1 and para.content[1]
  if image and image.t == "Image" and is_reference(image.identifier) then -- With no caption.
    return pandoc.Div(para, { id = image.identifier })
  end
end

-- Quarto keeps the `website` settings from filters, so read them from the file.
local function project_settings()
  local file = assert(io.open(pandoc.path.join({ quarto and quarto.project.directory or ".", "_quarto.yml" })))
  local config = pandoc.read("---\n" .. file:read("a") .. "\n---\n", "markdown_strict+yaml_metadata_block")
  file:close()
  return config.meta
end

local function listed(value)
  return pandoc.utils.type(value) == "List" and value or pandoc.List({ value })
end

local function named(who)
  local name = pandoc.utils.type(who) == "table" and who.name or who
  name = name.given and stringify(name.given) .. " " .. stringify(name.family or "") or stringify(name)
  local places = listed(who.affiliation or who.affiliations):map(named)
  return #places > 0 and name .. " (" .. table.concat(places, "; ") .. ")" or name
end

-- The authors, the date and the abstract.
local function opening(meta)
  local byline = table.concat(listed(meta.authors or meta.author):map(named), ", ")
  byline = byline .. (byline ~= "" and meta.date and " · " or "") .. stringify(meta.date or "")
  local blocks = pandoc.Blocks(byline ~= "" and pandoc.Div(pandoc.Para(byline), { class = "byline" }) or {})
  if meta.abstract then
    local text = pandoc.Blocks(meta.abstract):walk({ Plain = function(line) return pandoc.Para(line.content) end })
    blocks:insert(pandoc.Div(joined({ pandoc.Para(pandoc.Strong("Abstract")) }, text), { class = "abstract" }))
  end
  return blocks
end

local function add_references(doc, project)
  if quarto then -- Its manual has a page's bibliography add to the project's, but it replaces it.
    doc.meta.bibliography = listed(project.bibliography):map(function(file)
      return pandoc.path.join({ quarto.project.directory, stringify(file) })
    end):extend(listed(doc.meta.bibliography))
  end
  local cites, placed = doc.meta.nocite, false
  doc.blocks:walk({
    Cite = function(cite) cites = cites or not is_reference(cite.citations[1].id) end,
    Div = function(div) placed = placed or div.identifier == "refs" end,
  })
  local written = doc.blocks:filter(function(block) return block.t ~= "Div" or block.classes[1] ~= "hidden" end)
  if cites and not placed then
    if #written == 0 or written[#written].t ~= "Header" then
      doc.blocks:insert(pandoc.Header(2, "References", { id = "references", class = "unnumbered" }))
    end
    doc.blocks:insert(pandoc.Div({}, { id = "refs" }))
  end
end

local function Pandoc(doc)
  -- The title may be computed, as `heading(text, 1)`, or be the heading that an untitled page opens with.
  local heading, position = doc.blocks:find_if(function(block)
    return block.t == "Header" and (block.classes:includes("page-title") or block.level == 1 and not doc.meta.title)
  end)
  local title = heading and doc.blocks:remove(position).content or doc.meta.title or pandoc.path.filename(page_name)
  local shift = 0 -- Level 1 is the title's, so a page that uses it moves all its headings down.
  doc.blocks:walk({ Header = function(header) shift = header.level == 1 and 1 or shift end })
  doc.blocks = opening(doc.meta) .. doc.blocks:walk({
    Header = function(header) return pandoc.Header(math.min(header.level + shift, 6), header.content, header.attr) end,
  })
  local project = project_settings()
  add_references(doc, project)
  if typst and not (settings["number-sections"] or doc.meta["number-sections"]) then
    doc.blocks:insert(1, pandoc.RawBlock("typst", UNNUMBERED))
  end
  doc.meta["by-quarto"] = quarto ~= nil
  doc.meta.subtitle = doc.meta.subtitle or doc.meta.description
  doc.meta["page-title"], doc.meta["page-name"] = literal(title), literal(page_name)
  doc.meta["site-address"], doc.meta.pagetitle = literal((project.website or {})["site-url"]), "Article"
  return doc
end

return {
  { Para = Para },
  { Div = Div, Figure = Figure, CodeBlock = CodeBlock, Link = Link, Image = Image, Pandoc = Pandoc },
}

-- For both renderers: read the tables that code shows as HTML, and fit all tables to the page.
-- Pandoc would take their widths from the dashes in their source, and Typst would share a crowded
-- page equally among the columns. One that cannot wrap enough is shrunk a little, or else split.

local typst = FORMAT:match("typst") ~= nil
local LINE = 112 -- Characters across a PDF page, at the size of a table's text.
local SMALLEST = 0.8 -- How far that text may be shrunk.
local PADDING = 3
local LONGEST_UNBROKEN = 25

-- In the width of a digit. Capitals and the characters of East Asia take more.
local function length(text)
  local _, capitals = text:gsub("[%umw%%@&]", "")
  return pandoc.layout.real_length(text) + 0.7 * capitals
end

-- A column's longest word, longest cell and mean cell, in characters.
local function measure(rows, column)
  local word, longest, total = 0, 0, 0
  for position, row in ipairs(rows) do
    local text, bold = pandoc.utils.stringify(row[column] or ""), position == 1 and 1.1 or 1
    longest, total = math.max(longest, bold * length(text)), total + length(text)
    for each in text:gmatch("[^ ]+") do
      word = math.max(word, math.min(bold * length(each), LONGEST_UNBROKEN))
    end
  end
  return { least = word + PADDING, most = longest + PADDING, mean = total / #rows + PADDING }
end

local function sum(columns, size)
  local total = 0
  for _, column in ipairs(columns) do
    total = total + size(column)
  end
  return total
end

-- Shares of the page for a table that has to wrap: in step with the mean cell, within each
-- column's limits.
local function shares(columns, line)
  local scale = 0
  local function width(column) return math.min(column.most, math.max(column.least, scale * column.mean ^ 0.7)) end
  while sum(columns, width) < line do
    scale = scale + 0.05
  end
  local total = sum(columns, width)
  return columns:map(function(column) return width(column) / total end)
end

-- A long word, such as a hash or a file's name, may break rather than leave its cell.
local function breakable(inline)
  if length(inline.text) <= LONGEST_UNBROKEN then
    return nil
  end
  local seen = 0
  inline.text = inline.text:gsub(utf8.charpattern, function(character)
    seen = seen + 1
    return seen % 8 == 0 and character .. "\u{200b}" or character
  end)
  return inline
end

local function least(column) return column.least end

-- The table with one row of headings, into which any further ones are joined, and no spans.
local function simplified(tbl)
  for _, row in ipairs(tbl.head.rows) do
    local cells = pandoc.List()
    for _, cell in ipairs(row.cells) do
      for _ = 1, cell.col_span do
        cells:insert(pandoc.Cell(cell.contents, nil, cell.row_span))
      end
    end
    row.cells = cells
  end
  local simple = pandoc.utils.to_simple_table(tbl)
  for _ = 2, #tbl.head.rows do
    for column, cell in ipairs(simple.rows:remove(1)) do
      local words = pandoc.utils.blocks_to_inlines(simple.headers[column] .. cell, { pandoc.Space() })
      simple.headers[column] = { pandoc.Plain(words) }
    end
  end
  return simple
end

-- The `chosen` columns as a table of their own, in smaller type if they need it.
local function fitted(simple, columns, chosen)
  local function picked(list)
    return #list == 0 and list or chosen:map(function(column) return list[column] end)
  end
  local line = math.max(LINE, sum(picked(columns), least))
  local wraps = sum(picked(columns), function(column) return column.most end) > LINE
  local widths = wraps and shares(picked(columns), line - 0.01) or chosen:map(function() return 0 end)
  local part =
    pandoc.SimpleTable({}, picked(simple.aligns), widths, picked(simple.headers), simple.rows:map(picked))
  part = pandoc.utils.from_simple_table(part):walk({ Str = breakable, Code = breakable })
  part.classes:insert("typst:no-figure") -- A figure would not break across pages.
  if line == LINE then
    return { part }
  end
  local smaller = ("#[#show table.cell: set text(size: %.2fem)\n#set table(inset: 3pt)"):format(LINE / line)
  return { pandoc.RawBlock("typst", smaller), part, pandoc.RawBlock("typst", "]") }
end

-- A table that is too wide goes on below itself, and each part repeats the first column.
local function printed(tbl)
  local simple = simplified(tbl)
  local rows = { simple.headers, table.unpack(simple.rows) }
  local columns = tbl.colspecs:map(function(_, column) return measure(rows, column) end)
  local room = sum(columns, least) * SMALLEST <= LINE and math.huge or LINE
  local blocks, chosen, used = pandoc.Blocks({}), pandoc.List(), 0
  for position, column in ipairs(columns) do
    if used + column.least > room then
      blocks:extend(fitted(simple, columns, chosen))
      chosen, used = pandoc.List({ 1 }), columns[1].least
    end
    chosen:insert(position)
    used = used + column.least
  end
  return blocks .. pandoc.Blocks(fitted(simple, columns, chosen))
end

-- A caption goes below the table in a div, as for every other exhibit.
local function Table(tbl)
  local caption, label = pandoc.utils.blocks_to_inlines(tbl.caption.long), tbl.identifier
  if pandoc.utils.stringify(caption):match("tbl%-colwidths=") or #tbl.colspecs == 0 then
    return nil -- Quarto's to lay out.
  elseif #caption > 0 and pandoc.utils.stringify(caption[#caption]):match("^{#tbl%-.+}$") then
    label = caption:remove().text:sub(3, -2)
  end
  tbl.caption, tbl.identifier = pandoc.Caption(), ""
  for _, specification in ipairs(tbl.colspecs) do
    specification[2] = nil
  end
  local blocks = typst and printed(tbl) or pandoc.Blocks({ tbl })
  if #caption == 0 and label == "" then
    return #blocks > 1 and pandoc.Div(blocks) or blocks
  end
  blocks:insert(pandoc.Para(caption))
  return pandoc.Div(blocks, label == "" and { class = "captioned" } or { id = label })
end

-- A data frame for the web. For a PDF, all HTML has been read already.
local function RawBlock(raw)
  if
    raw.format == "html"
    and raw.text:match('class="dataframe"')
    and not raw.text:match("<script")
    and not raw.text:match("<svg")
  then
    return pandoc.read((raw.text:gsub("<style.-</style>", ""):gsub("<iframe", "<wbr")), "html").blocks
  end
end

-- Pandas aligns everything to the right.
local function realigned(tbl)
  if not tbl.classes:includes("dataframe") then
    return nil
  end
  local simple = simplified(tbl)
  for column in ipairs(simple.aligns) do
    local words = simple.rows:find_if(
      function(row) return not pandoc.utils.stringify(row[column]):gsub("^Na[NT]$", ""):match("^[-+%d.,e%%]*$") end
    )
    simple.aligns[column] = words and pandoc.AlignLeft or pandoc.AlignRight
  end
  return pandoc.utils.from_simple_table(simple)
end

-- An exhibit stays on one page with its caption and links, unless it is a long table.
local function Div(div)
  if not (typst and div.classes:includes("exhibit")) then
    return nil
  end
  local lines = length(pandoc.utils.stringify(div)) / (LINE / 2)
  div:walk({ Table = function(tbl) lines = lines + (tbl.bodies[1] and #tbl.bodies[1].body or 0) end })
  div.content:insert(1, pandoc.RawBlock("typst", ("#block(breakable: %s)["):format(lines > 36)))
  div.content:insert(pandoc.RawBlock("typst", "]"))
  return div.content
end

return { { RawBlock = RawBlock }, { Table = realigned }, { Table = Table, Div = Div } }

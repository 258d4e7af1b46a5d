// The layout of a board paper or a calculation note; papers.py gives the data.
#let data = json(bytes(sys.inputs.data))
#let muted = rgb("#566374")
#let rule = 0.4pt + rgb("#cbd3de")
#set document(title: data.title)
#set text(lang: sys.inputs.language, font: "DejaVu Sans", size: 8pt, fill: rgb("#1b2838"))
#set page(
  paper: "a4",
  margin: 16mm,
  footer: context text(size: 7pt, fill: muted, grid(
    columns: (1fr, auto),
    gutter: 5mm,
    data.title,
    counter(page).display("1 / 1", both: true),
  )),
)
#show heading: set text(size: 9.5pt)

#let listing(source) = {
  set text(size: if source.header.len() > 7 { 6pt } else { 7pt })
  let widest = range(source.header.len())
    .sorted(key: column => -source.rows.map(row => row.at(column).len()).sum(default: 0))
    .first()
  let is_prose = source.rows.any(row => row.at(widest).len() > 45)
  table(
    columns: range(source.header.len()).map(x => if is_prose and x == widest { if source.header.len() > 7 { 46mm } else { 70mm } } else { auto }),
    align: (x, y) => if source.is_number.at(x) { right } else { left },
    stroke: (x, y) => (bottom: rule),
    inset: (x: 3.5pt, y: 3pt),
    table.header(..source.header.map(cell => text(fill: muted, cell))),
    ..source.rows.flatten(),
  )
}

#let panel(part) = {
  heading(part.title)
  for words in part.paragraphs { block(spacing: 2.5mm, text(size: 9pt, words)) }
  if part.chart != none { image(bytes(part.chart), format: "svg", width: 100%) }
  if part.lines.len() > 0 { list(spacing: 2.2mm, ..part.lines) }
  if part.table != none { listing(part.table) }
  if part.note != "" { block(above: 2mm, text(size: 6.5pt, fill: muted, part.note)) }
}

#block(below: 3mm, text(size: 17pt, weight: "bold", data.title))
#text(fill: muted, data.remarks)
#block(above: 5mm, below: 4mm, text(size: 10.5pt, data.answer))
#for notice in data.notices {
  block(width: 100%, spacing: 1.5mm, inset: 2mm, radius: 1mm, fill: rgb("#fdf0d5"), notice)
}
#grid(
  columns: (1fr,) * calc.clamp(data.tiles.len(), 1, 4),
  gutter: 2mm,
  ..data.tiles.map(((name, value, remark)) => grid.cell(stroke: rule, inset: 2mm)[
    #text(size: 7pt, fill: muted, name) \
    #text(size: 12pt, weight: "bold", value) \
    #text(size: 7pt, fill: muted, remark)
  ]),
)
#let panels(rows) = for row in rows {
  if row.first().is_narrow {
    block(above: 6mm, breakable: false, grid(columns: (1fr, 1fr), gutter: 4mm, ..row.map(panel)))
  } else {
    let part = row.first()
    let is_prose = part.lines.len() > 4 or part.paragraphs.len() > 0 and part.table == none
    let is_long = is_prose or (part.table != none and part.table.rows.len() > 12)
    block(above: 6mm, breakable: is_long, panel(part))
  }
}

#panels(data.rows)
#if data.annexes.len() > 0 {
  pagebreak()
  text(size: 14pt, weight: "bold", data.annexes_title)
  panels(data.annexes)
}

// The layout of a structure's sheet; sheets.py gives the data.
#let data = json(bytes(sys.inputs.data))
#let muted = rgb("#566374")
#set text(lang: sys.inputs.language, font: "DejaVu Sans", size: 7.5pt, fill: rgb("#1b2838"))
#set page(paper: "a4", margin: 16mm, footer: text(size: 7pt, fill: muted, data.footer))

#for sheet in data.sheets {
  pagebreak(weak: true)
  text(size: 16pt, weight: "bold", sheet.number)
  h(4mm)
  text(size: 11pt, sheet.title)
  grid(
    columns: (1fr,) * 5,
    gutter: 2.5mm,
    ..sheet.facts.map(((name, value)) => [#text(fill: muted, name) \ #value]),
  )
  if sheet.years.len() == 0 { sheet.unassessed } else {
    block(below: 1.5mm, text(fill: muted, sheet.years_title))
    grid(
      columns: (1fr,) * sheet.years.len(),
      gutter: 1pt,
      inset: (y: 4pt),
      align: center,
      ..sheet.years.map(forecast => grid.cell(
        fill: rgb(forecast.fill),
        text(fill: rgb(forecast.ink), size: 6.5pt)[*#forecast.year* \ #forecast.band],
      )),
    )
  }
  for section in sheet.tables {
    block(above: 5mm, below: 2mm, text(size: 9.5pt, weight: "bold", section.title))
    table(
      columns: (auto,) * (section.rows.at(0).len() - 1) + (1fr,),
      stroke: (x, y) => (bottom: 0.4pt + rgb("#cbd3de")),
      inset: (right: 10pt, left: 0pt, y: 3pt),
      ..section.rows.at(0).map(cell => text(fill: muted, cell)),
      ..section.rows.slice(1).flatten(),
    )
  }
}

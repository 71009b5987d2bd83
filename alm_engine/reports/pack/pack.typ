// The board pack's look. Every word and figure comes from `pack`, as strings that stay text.
#let pack = json(bytes(sys.inputs.pack))

#let ink = rgb("#16232e")
#let muted = rgb("#55626e")
#let hairline = 0.5pt + rgb("#d3dae0")
#let brand = rgb("#0b7285")
#let deep = rgb("#07434f")
#let tint = rgb("#e8f5f7")
#let amber = rgb("#d9730d")
#let violet = rgb("#9775c9")
#let tones = (better: rgb("#17703f"), worse: rgb("#b3261e"), same: muted)
#let margin = 19mm

#set document(title: pack.title + " · " + pack.study)
#set text(font: "Source Sans Pro", size: 10pt, fill: ink, lang: pack.language, ligatures: false)
#set par(leading: 0.55em, spacing: 0.8em)
#set list(marker: text(brand, "•"), spacing: 0.6em)
#set page(
  paper: "a4",
  margin: (x: margin, top: 17mm, bottom: 20mm),
  footer: context text(8pt, muted, grid(
    columns: (1fr, auto), stroke: (top: hairline), inset: (top: 6pt),
    pack.footer, counter(page).display("1 / 1", both: true),
  )),
)
#show heading.where(level: 1): set text(19pt, deep, weight: "bold")
#show heading.where(level: 1): set block(above: 8pt, below: 11pt)
#show heading.where(level: 2): set text(11pt, deep, weight: "bold")
#show heading.where(level: 2): set block(above: 14pt, below: 7pt)
// A name with no space in it must still wrap.
#show regex("\S{32,}"): word => word.text.clusters().map(box).join()

#let small(body) = text(8.5pt, muted, body)
#let titled(block) = if block.title != "" { heading(level: 2, block.title) }
#let header(titles) = table.header(..titles.map(title => small(strong(title))))
#set table(stroke: (_, y) => (bottom: if y == 0 { 0.8pt + deep } else { hairline }))

// Pictures

#let diamond = polygon(
  fill: white, stroke: 1pt + ink, (3.5pt, 0pt), (7pt, 3.5pt), (3.5pt, 7pt), (0pt, 3.5pt),
)
#let star = polygon(fill: rgb("#ffd43b"), stroke: 0.5pt + ink, ..range(10).map(k => {
  let reach = if calc.even(k) { 5.5pt } else { 2.4pt }
  (5.5pt + reach * calc.sin(k * 36deg), 5.5pt - reach * calc.cos(k * 36deg))
}))
#let fold(size) = polygon(fill: violet, (0pt, 0pt), (size, 0pt), (size, size))
#let dot = circle(radius: 2.2pt, fill: brand.transparentize(25%))
#let dashed = (paint: ink, thickness: 0.8pt, dash: "dashed")
#let swatch(..look) = rect(width: 9pt, height: 9pt, ..look)
#let symbols = (
  accepted: swatch(fill: brand),
  rejected: swatch(fill: luma(225)),
  limits: swatch(stroke: 1.8pt + amber),
  estimated: fold(8pt),
  band: swatch(fill: brand.lighten(70%)),
  dashed: line(length: 16pt, stroke: dashed),
  target: star,
  today: diamond,
  point: dot,
)

// `x` and `y` are shares of the container, from its bottom left.
#let at(x, y, body) = place(
  dx: x * 100% - 50pt, dy: (1 - y) * 100% - 10pt,
  box(width: 100pt, height: 20pt, align(center + horizon, body)),
)
#let spot((x, y)) = (x * 100%, (1 - y) * 100%)
#let trace(points, stroke) = place(curve(
  stroke: stroke, curve.move(spot(points.first())), ..points.map(each => curve.line(spot(each))),
))

#let plot(chart, height, ruled: true, body) = block(breakable: false, {
  small(strong(chart.y.title))
  block(above: 9pt, below: 0pt, inset: (left: 13mm, bottom: 16pt), box(width: 100%, height: height, {
    for (y, label) in chart.y.ticks {
      if ruled { trace(((0, y), (1, y)), hairline) }
      let written = box(width: 20mm, align(right, small(label)))
      place(dx: -22mm, dy: (1 - y) * 100% - 3pt, written)
    }
    for (x, label) in chart.x.ticks { at(x, 0, move(dy: 8pt, small(label))) }
    body
  }))
  let entries = chart.key.pairs().map(((name, label)) => (symbols.at(name), small(label) + h(6pt)))
  block(above: 4pt, grid(
    columns: (auto,) * 2 * entries.len() + (1fr,), align: horizon, column-gutter: 4pt,
    ..entries.flatten(), align(right, small(strong(chart.x.title))),
  ))
})

#let heatmap(chart) = {
  let (wide, high) = chart.size
  let height = calc.min(80mm, 11mm / high)
  plot(chart, height, ruled: false, {
    for cell in chart.cells {
      let (dx, dy) = spot((cell.at.at(0), cell.at.at(1) + high))
      let fill = if cell.accepted { brand } else { luma(246 - int(34 * cell.shade)) }
      let look = if cell.accepted { (fill: white, weight: "bold") } else { (fill: muted) }
      let gap = if cell.text != "" { 0.6pt + white }
      place(dx: dx, dy: dy, box(width: wide * 100%, height: high * 100%, fill: fill, stroke: gap, {
        align(center + horizon, text(calc.min(8.5pt, wide * 190pt), ..look, cell.text))
        if cell.estimated { place(top + right, fold(calc.min(5pt, height * high / 2))) }
      }))
    }
    let ((x0, y0), (x1, y1)) = chart.limits
    let (dx, dy) = spot((x0, y1))
    let size = (width: (x1 - x0) * 100%, height: (y1 - y0) * 100%)
    place(dx: dx, dy: dy, rect(..size, stroke: 2pt + amber))
    // Both marks stand aside from the cell's score, so that it stays legible.
    let target = chart.cells.find(cell => cell.target)
    let aside = if target.text == "" { 0 } else { 0.36 }
    let (x, y) = target.at
    at(x + (0.5 - aside) * wide, y + (0.5 + aside / 2) * high, star)
    if chart.today != none {
      let (x, y) = chart.today
      at(x + aside * wide, y - aside / 2 * high, diamond)
    }
  })
}

#let front(chart) = plot(chart, 95mm, {
  for point in chart.points { at(..point, dot) }
  if chart.today != none { at(..chart.today, scale(130%, diamond)) }
  at(..chart.target, scale(150%, star))
})

#let fan(chart) = plot(chart + (y: chart.y + (title: "")), 46mm, {
  let (low, middle, high) = chart.target
  place(polygon(fill: brand.transparentize(75%), ..(low + high.rev()).map(spot)))
  trace(middle, 1.6pt + brand)
  for points in chart.today { trace(points, dashed) }
})

// Tables

#let bar((low, aim, high, today), colour) = box(width: 100%, height: 7pt, {
  trace(((0, 0.5), (1, 0.5)), hairline)
  place(dx: low * 100%, rect(width: (high - low) * 100% + 1pt, height: 100%, fill: colour))
  trace(((aim, -0.2), (aim, 1.2)), 1.4pt + deep)
  if today != none { place(dx: today * 100% - 3.5pt, diamond) }
})

#let limits(block) = table(
  columns: (1fr, 17mm, 17mm, 17mm, 20mm, 22mm, 40mm),
  align: (x, _) => horizon + if x == 0 { left } else { right },
  inset: (x, _) => (y: 5pt, left: if x == 6 { 16pt } else { 0pt }, right: 4pt),
  header(block.header + ("",)),
  ..for group in block.groups {
    let firm = group.title == ""
    let look = if firm { (size: 11.5pt) } else { (size: 9.5pt, fill: muted) }
    if not firm { (table.cell(colspan: 7, inset: (top: 9pt), small(strong(group.title))),) }
    for row in group.rows {
      let (low, aim, high, today, breach) = row.texts
      if row.outside and firm { today = text(rgb("#9a4a00"), strong(today)) }
      if row.tight { breach = text(rgb("#9a4a00"), strong(breach)) }
      (row.label, low, strong(aim), high, today, breach).map(each => text(..look, each))
      (if firm { bar(row.bar, brand.lighten(45%)) },)
    }
  },
)

#let entry(cell) = {
  let weight = if cell.tone == "" { "regular" } else { "semibold" }
  text(9.5pt, tones.at(cell.tone, default: ink), weight: weight, cell.text)
  if cell.note != "" { linebreak() + small(cell.note) }
}

#let figures(block) = titled(block) + table(
  columns: if block.figures { (1fr,) + (auto,) * (block.header.len() - 1) } else { (1fr, 2fr) },
  align: (x, _) => if x > 0 and block.figures { right } else { left },
  inset: (x, _) => (y: 4pt, left: if x > 0 { 16pt } else { 0pt }, right: 0pt),
  header(block.header),
  ..block.rows.flatten().map(entry),
)

#let answers(block) = grid(
  columns: (40mm, 1fr), inset: (y: 6.5pt), stroke: (_, y) => if y > 0 { (top: hairline) },
  ..block.items.map(item => (
    pad(right: 10pt, text(10.5pt, brand, weight: "bold", item.question)),
    { set par(spacing: 0.75em); item.answers.map(par).join(); item.details.map(each => par(small(each))).join() },
  )).flatten(),
)

#let kinds = (
  lead: block => par(text(11.5pt, muted, block.text)) + v(4pt),
  heading: block => heading(level: 2, block.text),
  note: block => par(small(block.text)),
  callout: each => block(width: 100%, fill: tint, inset: 9pt, radius: 3pt, each.text),
  warning: each => block(width: 100%, fill: rgb("#fff4e2"), inset: 9pt, radius: 3pt, each.text),
  bullets: block => titled(block) + text(9.5pt, list(..block.items)),
  table: figures,
  answers: block => v(4pt) + answers(block),
  limits: limits,
  heatmap: heatmap,
  front: front,
  fan: fan,
)

// Pages

#block(width: 100%, fill: deep, outset: (x: margin, top: 17mm), inset: (bottom: 7mm), below: 7mm, {
  set text(white)
  par(text(11pt, weight: "semibold", tracking: 0.06em, upper(pack.title)))
  par(text(24pt, weight: "bold", pack.study))
  par(text(rgb("#cfe9ee"), pack.dates))
})

#for (index, section) in pack.sections.enumerate() {
  if index > 0 { pagebreak() }
  text(9.5pt, brand, weight: "bold", str(index + 1) + "  ·  " + section.part)
  heading(level: 1, section.finding)
  for block in section.blocks { kinds.at(block.kind)(block) }
}

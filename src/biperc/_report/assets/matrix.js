// One group's leading members as a matrix. The side with the telling names is the rows, as those read across.

const MOST_ROWS = 26;
const MOST_COLUMNS = 30;
const LARGEST_CELL = 20;
const SOLID_SHARE = 0.97; // Of the cells. A matrix as full as this looks solid.
const ROW_NAMES_SHARE = 0.42; // Of the width. Longer names are cut.
const COLUMN_NAMES_SHARE = 0.26;

function matrixAxis(model, side, indices, marked) {
  return indices.map((index) => ({
    index,
    name: model.label(side, index),
    isMarked: marked?.side === side && marked.index === index,
  }));
}

// The rows and the columns, in block order. A marked vertex is always among them.
function matrixOf(model, place, marked) {
  const { leading } = model.summary(place);
  const side = tellingSide(model, leading);
  const chosen = (which, most) =>
    matrixAxis(model, which, leading[which], marked).filter((member, at) => at < most || member.isMarked);
  const [rows, columns] = [chosen(side, MOST_ROWS), chosen(1 - side, MOST_COLUMNS)];
  const isFilled = (row, column) => model.isTied(side, row.index, column.index);
  return {
    side,
    isFilled,
    rows: inBlockOrder(rows, columns, isFilled),
    columns: inBlockOrder(columns, rows, (column, row) => isFilled(row, column)),
  };
}

function matrixCells({ rows, columns, isFilled }, step) {
  const cell = (row, y, column, x) => {
    const style = row.isMarked || column.isMarked ? "edge strong" : "edge";
    const box = { class: style, x: x * step, y: y * step, width: step - 1, height: step - 1 };
    return svg("rect", box, svg("title", {}, `${row.name} – ${column.name}`));
  };
  return rows.map((row, y) => columns.map((column, x) => isFilled(row, column) && cell(row, y, column, x)));
}

function drawMatrix(matrix, width) {
  const { rows, columns } = matrix;
  const room = (members, share) => Math.min(textWidth(...members.map(({ name }) => name)), share * width);
  const [rowRoom, columnRoom] = [room(rows, ROW_NAMES_SHARE), room(columns, COLUMN_NAMES_SHARE)];
  const step = Math.min(LARGEST_CELL, (width - rowRoom - 10) / columns.length);
  const tall = Math.max(step, 13);
  // Where the columns are too narrow for their names, the list of members has them.
  const hasColumnNames = step >= 10;
  const top = hasColumnNames ? columnRoom + 8 : 2;
  const rowName = ({ name, isMarked }, y) =>
    svgLabel(name, rowRoom, {
      class: isMarked && "strong",
      x: -6,
      y: (y + 0.5) * tall + 3,
      "text-anchor": "end",
    });
  const columnName = ({ name, isMarked }, x) => {
    const transform = `translate(${(x + 0.5) * step + 3} -5) rotate(-90)`;
    return svgLabel(name, columnRoom, { class: isMarked && "strong", transform });
  };
  const size = { width: rowRoom + 8 + step * columns.length, height: top + tall * rows.length };
  return svg(
    "svg",
    { ...size, id: "matrix", role: "img", "aria-label": "The group's matrix" },
    svg(
      "g",
      { transform: `translate(${rowRoom + 8} ${top})` },
      svg(
        "g",
        { transform: `scale(1 ${tall / step})` },
        svg("rect", { class: "blank", width: step * columns.length - 1, height: step * rows.length - 1 }),
        matrixCells(matrix, step),
      ),
      rows.map(rowName),
      hasColumnNames && columns.map(columnName),
    ),
  );
}

function matrixNote(model, place, { side, rows, columns }) {
  const told = (which, { length }) => {
    const size = model.shape(place)[which];
    return model.sideNames[which] + (length < size ? `, the leading ${length} of ${number(size)}` : "");
  };
  return `Rows: ${told(side, rows)}. Columns: ${told(1 - side, columns)}.`;
}

// A solid rectangle would say nothing that the density does not, so there is then no matrix.
function matrixCard(model, place, marked) {
  const matrix = matrixOf(model, place, marked);
  const cells = matrix.rows.flatMap((row) => matrix.columns.map((column) => matrix.isFilled(row, column)));
  if (sum(cells) >= SOLID_SHARE * cells.length) return null;
  return card(
    "ties",
    null,
    figure({
      name: `matrix-${model.ids[place]}`,
      title: `Who is tied to what in ${groupNumber(model, place)}`,
      note: matrixNote(model, place, matrix),
      key: [
        squareEntry("tied", "edge"),
        squareEntry("not tied", "blank"),
        ...(marked ? [squareEntry(`a tie of ${vertexName(model, marked)}`, "edge strong")] : []),
      ],
      draw: (width) => drawMatrix(matrix, width),
    }),
  );
}

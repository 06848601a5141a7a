export interface Pattern {
  size: number;
  rows: Int32Array;
  columns: Int32Array;
}

type Join = (row: number, column: number) => void;

export function pattern(size: number, describe: (join: Join) => void): Pattern {
  const rows: number[] = [];
  const columns: number[] = [];
  describe((row, column) => {
    rows.push(row);
    columns.push(column);
  });
  return { size, rows: Int32Array.from(rows), columns: Int32Array.from(columns) };
}

/** The five-point stencil, lower triangle only. */
export function grid(side: number): Pattern {
  return pattern(side * side, (join) => {
    for (let point = 0; point < side * side; point++) {
      if (point >= side) join(point, point - side);
      if (point % side > 0) join(point, point - 1);
    }
  });
}

/** Both triangles and the diagonal. */
export function band(size: number, halfWidth: number): Pattern {
  return pattern(size, (join) => {
    for (let row = 0; row < size; row++) {
      const last = Math.min(size - 1, row + halfWidth);
      for (let column = Math.max(0, row - halfWidth); column <= last; column++) join(row, column);
    }
  });
}

/** The first `hubs` unknowns are joined to all the others. */
export function arrowhead(size: number, hubs: number): Pattern {
  return pattern(size, (join) => {
    for (let hub = 0; hub < hubs; hub++) for (let other = hubs; other < size; other++) join(hub, other);
  });
}

export function randomGraph(size: number, edges: number): Pattern {
  let state = 1;
  const draw = (): number => {
    state = (state * 48_271) % 2_147_483_647;
    return state % size;
  };
  return pattern(size, (join) => {
    for (let edge = 0; edge < edges; edge++) join(draw(), draw());
  });
}

import { describe, expect, test } from "vitest";
import { ProblemError } from "../../src/base/error.js";
import { followLinks } from "../../src/formats/links.js";
import { refusal } from "../support/refusal.js";
import { Seeded } from "../support/seeded.js";
import { randomTable } from "./random-tables.js";

const labels = {
  town: ["Ash", "New Brook", "corve"],
  mill: ["up", "down"],
  year: ["2024", "2025"],
  n: ["1", "2", "3"],
  source: ["up", "down"],
};

function read(text: string, shape?: unknown[], more = {}) {
  const model = { labels, parameters: { demand: { file: "d.csv", shape, ...more } }, variables: {} };
  const readings = [];
  followLinks(model, (link) => readings.push(link.read(text)));
  return readings[0];
}
const numbers = (text: string, shape: unknown[], more = {}) => [...read(text, shape, more).value.data];

describe("a vector", () => {
  test.each([
    ["with no header", "corve,3\nASH,1.5\nnew  brook,2"],
    ["under a year", "town,2024\ncorve,3\nash,1.5\nNew Brook,2"],
    ["as a pandas series", ",0\ncorve,3\nash,1.5\nNew Brook,2"],
    ["after row numbers", ",town,size\n0,corve,3\n1,ash,1.5\n2,New Brook,2"],
    ["across", "corve,Ash,New Brook\n3,1.5,2"],
    ["across, with a name", "town,corve,Ash,New Brook,Total\nsize,3,1.5,2,6.5"],
    [
      "in a sheet",
      "Demand, 2024\n\n;town;tons;note\n;corve;3;new\n;ash;1,5\n;New Brook;2\n;Total;6,5\n;Source: a survey",
    ],
    ["among other columns", "town,price,Demand\ncorve,9,3\nash,9,1.5\nNew Brook,9,2"],
    ["before its labels", "size,town\n3,corve\n1.5,ash\n2,New Brook"],
    ["beside a last column that has labels too", "town,size,twin\ncorve,3,ash\nash,1.5,New Brook\nNew Brook,2,corve"],
    ["with no labels", "size\n1.5\n2\n3"],
  ])("%s", (_, text) => expect(numbers(text, ["town"])).toEqual([1.5, 2, 3]));

  test("whose labels are numbers", () => {
    expect(numbers("2025,7\n2024,6", ["year"])).toEqual([6, 7]);
    expect(numbers("2025.0,7.0\n2024.0,6.0", ["year"])).toEqual([6, 7]);
    expect(numbers("2025,2024\n7,6", ["year"])).toEqual([6, 7]);
    expect(numbers("3,1\n1,2\n2,3", ["n"])).toEqual([2, 3, 1]);
    expect(numbers("3\n1\n2", ["n"])).toEqual([3, 1, 2]);
    expect(numbers("size\n3\n1\n2", ["n"])).toEqual([3, 1, 2]);
  });

  test.each([
    [
      "corve,3\nash,1",
      'no value for "New Brook", expected one for each entry. If entries are left out on purpose, put "missing"',
    ],
    ["corve,3\nash,1\nNew Brok,2", 'line 3: found a row of numbers with the label "New Brok"'],
    ["dale,4\ncorve,3\nash,1\nNew Brook,2", '"dale"'],
    ["corve,3\nash,1\nNew Brook,2\nCorve,4", 'line 4: found "Corve" a second time'],
    ["corve,3\nash,\nNew Brook,2", "line 2: found an empty cell as demand[Ash]"],
    ["corve,3\nash,TBD\nNew Brook,2", 'found "TBD" as demand[Ash]'],
    ["corve,3,5\nash,1\nNew Brook,2", "2 columns of numbers"],
    ["rome,1\noslo,2\nbern,3", 'found the labels "rome"'],
    ["rome,oslo,bern\n1,2,3", 'found the labels "rome"'],
    ["1\n2", "found 2 numbers, expected a vector of length 3"],
  ])("refuses %j", (text, message) => expect(refusal(() => read(text, ["town"])).message).toContain(message));
});

describe("a matrix", () => {
  test.each([
    ["as a grid", "mill,corve,ash,new brook\ndown,6,4,5\nup,3,1,2"],
    ["turned", ",down,up\ncorve,6,3\nash,4,1\nNew Brook,5,2"],
    ["with no corner", '"corve" "Ash" "New Brook"\n"down" 6 4 5\n"up" 3 1 2'],
    ["with totals", "Costs\n,corve,ash,new brook,Total\ndown,6,4,5,15\nup,3,1,2,6\nTotal,9,5,7,21"],
    ["as a list", "town,mill,cost\nash,up,1\nash,down,4\ncorve,up,3\ncorve,down,6\nNew Brook,up,2\nNew Brook,down,5"],
    ["as a grid with its labels last", "corve,ash,new brook,mill\n6,4,5,down\n3,1,2,up"],
    [
      "as a list with its labels last",
      "1,ash,up\n4,ash,down\n3,corve,up\n6,corve,down\n2,New Brook,up\n5,New Brook,down",
    ],
    ["with no labels", "1,2,3\n4,5,6"],
  ])("%s", (_, text) => expect(numbers(text, ["mill", "town"])).toEqual([1, 2, 3, 4, 5, 6]));

  test("with one list on both axes is not turned", () => {
    expect(numbers(",down,up\ndown,4,3\nup,2,1", ["mill", "mill"])).toEqual([1, 2, 3, 4]);
    expect(numbers("from,to,cost\ndown,up,3\ndown,down,4\nup,down,2\nup,up,1", ["mill", "mill"])).toEqual([1, 2, 3, 4]);
    expect(numbers(",2,1,3\n1,2,1,3\n3,1,3,2\n2,3,2,1", ["n", "n"])).toEqual([1, 2, 3, 2, 3, 1, 3, 1, 2]);
  });

  test("with labels on one axis", () => {
    expect(numbers("down,up\n2,1\n4,3", [2, "mill"])).toEqual([1, 2, 3, 4]);
    expect(numbers("mill,low,high\ndown,3,4\nup,1,2", ["mill", 2])).toEqual([1, 2, 3, 4]);
    expect(numbers(",0,1\ndown,3,4\nup,1,2", ["mill", 2])).toEqual([1, 2, 3, 4]);
  });

  test.each([
    [",corve,ash\ndown,6,4\nup,3,1", 'no value for "up,New Brook", "down,New Brook"'],
    [",corve,ash,new brook,dale\ndown,6,4,5,7\nup,3,1,2,7", 'a column of numbers with the label "dale"'],
    [",corve,ash,new brook\ndown,6,4,5,5\nup,3,1,2", "a column of numbers with no label"],
    [",corve,ash,new brook\ndown,6,4\nup,3,1,2", "an empty cell as demand[down,New Brook]"],
    ["ash,up,1\nash,down,4\ncorve,up,3\ncorve,down,6\nNew Brook,up,2", '"down,New Brook"'],
  ])("refuses %j", (text, message) => expect(refusal(() => read(text, ["mill", "town"])).message).toContain(message));
});

describe("a heading that names an axis or the array decides its column", () => {
  test.each([
    ["mill,source,demand\nup,up,1\ndown,up,2\nup,down,3\ndown,down,4", ["source", "mill"], [1, 2, 3, 4]],
    ["Mill (name),SOURCE,t\n,,tons\nup,up,1\ndown,up,2\nup,down,3\ndown,down,4", ["source", "mill"], [1, 2, 3, 4]],
    ["mill,up,down\nup,1,3\ndown,2,4", ["source", "mill"], [1, 2, 3, 4]],
    ["mill\\source,up,down\nup,1,3\ndown,2,4", ["source", "mill"], [1, 2, 3, 4]],
    ["mill,up,down\nsource,,\nup,1,2\ndown,3,4", ["source", "mill"], [1, 2, 3, 4]],
    ['"","n","demand"\n"1",3,30\n"2",1,10\n"3",2,20', ["n"], [10, 20, 30]],
    ["demand,n\n3,1\n1,2\n2,3", ["n"], [3, 1, 2]],
    ["demand,mill,year\n1,up,2020\n2,down,2020", ["mill"], [1, 2]],
    ['"mill" "demand"\n"1" "down" 2\n"2" "up" 1', ["mill"], [1, 2]],
    ["Demand,2024\nplace,tons\ndown,2\nup,1", ["mill"], [1, 2]],
    ["Demand\nmill,down,up\ntons,2,1", ["mill"], [1, 2]],
  ])("in %j", (text, shape, expected) => expect(numbers(text, shape)).toEqual(expected));

  test.each([
    ["mill,demand\nup,1,200\ndown,3", ["mill"], "line 2: found 3 cells, expected 2 as in the header on line 1"],
    ["mill,demand,note\nup,1,a\ndown,3,400,b", ["mill"], "line 3: found 4 cells"],
    ["mill,demand,rank\nup,,1\ndown,,2", ["mill"], "line 2: found an empty cell as demand[up]"],
    ["mill,demand,demand\nup,1,2\ndown,3,4", ["mill"], 'found the heading "demand" beside another'],
    [",n,demand\n1,4,30\n2,5,10\n3,6,20", ["n"], 'line 2: found a row of numbers with the label "4"'],
    [",month,demand\n1,3,30\n2,1,10\n3,2,20", ["n"], 'two columns that may hold the labels of "n"'],
    [",mill,tons\n0,up,\n1,down,", ["mill"], "an empty cell as demand[up]"],
    ["year,n,demand\n2024,1,5\n2024,2,7", ["year", "n"], 'no value for "2024,3"'],
  ])("so %j is refused", (text, shape, message) => expect(refusal(() => read(text, shape)).message).toContain(message));

  test.each(["mill,tons,rank\nup,,1\ndown,,2", "tons,mill,rank\n7,up,1\n8,down,2"])(
    "without one, %j is in doubt",
    (text) => {
      expect(read(text, ["mill"]).warnings).toEqual([
        expect.stringContaining('read the column "rank", and not "tons"'),
      ]);
    },
  );
});

describe("rows that are left out", () => {
  const sparse = (text, shape, missing = 0) => numbers(text, shape, { missing });

  test("have the link's value", () => {
    expect(sparse("year,mill,source,demand\n2025,up,down,7", ["source", "mill", "year"], -1)).toEqual([
      -1, -1, -1, -1, -1, 7, -1, -1,
    ]);
    expect(sparse("mill,year,demand\n", ["mill", "year"])).toEqual([0, 0, 0, 0]);
    expect(sparse("1,1,5\n1,2,6\n1,3,7", ["n", "n"])).toEqual([5, 6, 7, 0, 0, 0, 0, 0, 0]);
    expect(sparse("2024,9", ["year"])).toEqual([9, 0]);
  });

  test.each(["up,2024,1\ndwn,2025,5%", "up,2024,1\ndown,5", "dwn,2024,2020\nup,2024,1", "up,2024,"])(
    "do not hide the slip in %j",
    (text) => {
      expect(refusal(() => sparse(text, ["mill", "year"])).path).toMatch(/^line \d/);
    },
  );

  test("need labels", () => expect(refusal(() => sparse("1\n2", [2])).path).toBe("parameters.demand.missing"));
});

describe("a link to a column", () => {
  const ROADS =
    "Roads, 2024\n\nroad;From;To;time (min)\nb;hill;work;2,5\na;home;Hill;4\nTotal;;;6,5\n\nSurveyed in May\n-----";
  function follow(model, text = ROADS) {
    followLinks({ variables: {}, ...model }, (link) => link.read(text).value);
    return model;
  }
  const link = (column, more = {}) => ({ file: "roads.csv", column, ...more });

  test("gives labels, and parameters by label or in the rows' order", () => {
    const { labels, parameters } = follow({
      labels: { road: ["a", "b"], node: link(["from", "to"]) },
      parameters: {
        to: link("to", { of: "node", shape: ["road"] }),
        from: link("from", { of: "node" }),
        minutes: link("time", { shape: ["road"] }),
        listed: link("time"),
      },
    });
    expect(labels.node).toEqual(["hill", "work", "home"]);
    expect(parameters).toEqual({
      to: { of: "node", shape: ["road"], data: ["hill", "work"] },
      from: { of: "node", shape: [2], data: ["hill", "home"] },
      minutes: { shape: ["road"], data: Float64Array.of(4, 2.5) },
      listed: { shape: [2], data: Float64Array.of(2.5, 4) },
    });
  });

  test("warns of labels that are all but the same", () => {
    const readings = [];
    followLinks({ labels: { node: link("to") }, variables: {} }, ({ read }) => readings.push(read("to\nhill\nHill.")));
    expect(readings[0].warnings).toEqual([expect.stringMatching(/^line 3: took "Hill." and "hill" for two labels/)]);
  });

  test.each([
    [link("too", { of: "node" }), "a,to\nx,home", /^line 1: found no column headed "too".*Did you mean "to"/],
    [link("to", { of: "node" }), "a;to\nx;hom", /^line 2: found "hom" as p\[0].*Did you mean "home"/],
    [link("to", { of: "node" }), "a,to\nx,y,home", /^line 2: found 3 cells/],
    [link("to", { of: "node", shape: [2] }), "to\nhome", /found 1 row, expected a vector of length 2/],
    [link("to", { of: "node", shape: ["road"] }), "road,to\na,home\nc,home", /^line 3: .* the label "c"/],
    [link("to", { of: "nodes" }), "", /^parameters.p.of: .*Did you mean "node"/],
    [{ file: "roads.csv", of: "node" }, "", /^parameters.p.column/],
  ])("refuses %j of %j", (p, text, message) => {
    const model = { labels: { road: ["a"], node: ["home"] }, parameters: { p } };
    expect(refusal(() => follow(model, text)).message).toMatch(message);
  });
});

test("a random table is read as it was planted, or refused, and always read if it has its headings", () => {
  for (let seed = 0; seed < 1500; seed++) {
    const { labels, link, text, expected, isClear } = randomTable(new Seeded(seed));
    const model = { labels, parameters: { d: link }, variables: {} };
    try {
      followLinks(model, ({ read }) => read(text).value);
    } catch (error) {
      if (isClear || !(error instanceof ProblemError)) throw new Error(text, { cause: error });
      continue;
    }
    expect([...model.parameters.d.data], `${JSON.stringify([labels, link])}\n${text}`).toEqual(expected);
  }
});

test("a link with no shape is warned of when the file has the labels in another order", () => {
  expect(read("down,2\nup,1").warnings).toEqual([expect.stringContaining('give the link a "shape"')]);
  expect(read("up,1\ndown,2").warnings).toEqual([]);
});

test("a variable's bounds and fixed values may be linked, with none for an entry that has none", () => {
  const link = { file: "down,none\nup,1", shape: ["mill"] };
  const variables = { z: { shape: ["mill"], upper: { ...link }, fixed: { ...link } } };
  followLinks({ labels, variables }, (link) => link.read(link.file).value);
  expect([variables.z.upper.data, variables.z.fixed.data]).toEqual([
    Float64Array.of(1, Infinity),
    Float64Array.of(1, NaN),
  ]);
});

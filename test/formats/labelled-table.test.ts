import { describe, expect, test } from "vitest";
import { followLinks } from "../../src/formats/links.js";
import { refusal } from "../support/refusal.js";

const labels = {
  town: ["Ash", "New Brook", "corve"],
  mill: ["up", "down"],
  year: ["2024", "2025"],
  n: ["1", "2", "3"],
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
    expect(numbers("2025,2024\n7,6", ["year"])).toEqual([6, 7]);
    expect(numbers("3,1\n1,2\n2,3", ["n"])).toEqual([2, 3, 1]);
    expect(numbers("3\n1\n2", ["n"])).toEqual([3, 1, 2]);
    expect(numbers("size\n3\n1\n2", ["n"])).toEqual([3, 1, 2]);
  });

  test.each([
    ["corve,3\nash,1", 'no row with a number for "New Brook"'],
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
    [",corve,ash\ndown,6,4\nup,3,1", 'no column with a number for "New Brook"'],
    [",corve,ash,new brook,dale\ndown,6,4,5,7\nup,3,1,2,7", 'a column of numbers with the label "dale"'],
    [",corve,ash,new brook\ndown,6,4,5,5\nup,3,1,2", "a column of numbers with no label"],
    [",corve,ash,new brook\ndown,6,4\nup,3,1,2", "an empty cell as demand[down,New Brook]"],
    ["ash,up,1\nash,down,4\ncorve,up,3\ncorve,down,6\nNew Brook,up,2", '"down,New Brook"'],
  ])("refuses %j", (text, message) => expect(refusal(() => read(text, ["mill", "town"])).message).toContain(message));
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

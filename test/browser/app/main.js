// Hands the installed package to the tests.
import * as main from "varineq";
import * as formats from "varineq/formats";
import * as pool from "varineq/pool";

globalThis.varineq = { ...main, ...formats, ...pool };

// The entries that a page can load as one classic script.
export * from "varineq";
export * from "varineq/formats";

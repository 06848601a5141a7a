// The manual, from the repository's own pages, so that it goes wherever the built playground does.
import { marked } from "marked";
import { byId } from "./dom.js";

const PAGES = import.meta.glob<string>(["../../README.md", "../../docs/*.md"], {
  query: "?raw",
  import: "default",
  eager: true,
});
const PICTURES = import.meta.glob<string>("../../docs/*.png", { query: "?url", import: "default", eager: true });

const fileOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);
const find = (files: Record<string, string>, path: string): string | undefined =>
  Object.entries(files).find(([known]) => fileOf(known) === fileOf(path))?.[1];

// The address only chooses among the pages: none of it is shown.
const asked = new URLSearchParams(location.search).get("page");
const markdown = find(PAGES, `${asked}.md`) ?? find(PAGES, "README.md") ?? "";
const markup = marked.parse(markdown, {
  async: false,
  walkTokens(token) {
    if (token.type === "image") token.href = find(PICTURES, token.href) ?? token.href;
  },
});

const article = byId("article");
article.innerHTML = markup;
for (const heading of article.querySelectorAll("h1, h2, h3")) {
  heading.id = heading.textContent
    .toLowerCase()
    .replace(/[^\w\- ]/g, "")
    .replaceAll(" ", "-");
}
for (const link of article.querySelectorAll("a")) {
  const target = link.getAttribute("href") ?? "";
  if (/^(https?:|#)/.test(target)) continue;
  const [path, anchor] = target.split("#");
  // The repository's other files are not served.
  if (find(PAGES, path)) link.href = `?page=${fileOf(path).replace(".md", "")}${anchor ? `#${anchor}` : ""}`;
  else link.replaceWith(...link.childNodes);
}
document.title = `${article.querySelector("h1")?.textContent} · varineq manual`;
document.getElementById(location.hash.slice(1))?.scrollIntoView();

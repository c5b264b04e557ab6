/** The script of the page that `--html` writes. It runs in a browser, and has a tsconfig.json of its own. */
import { Page } from "./page.js";
import { Exploration } from "./stages.js";

new Page(new Exploration(JSON.parse(document.getElementById("data")?.textContent ?? "")));

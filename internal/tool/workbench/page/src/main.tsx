// The workbench's page. It computes nothing: each figure is a text that the server has sent.
//
//   api.ts, types.ts  the server's API            address.ts  what the address holds
//   command.ts        a Show and its clauses      shell/      the frame around the screens
//   explore/          a view and its tools        builder/    the lists that make a Show
//   grid/             a table of any length       why/        a figure's tree, records and rules
//   rules/            audits and what-ifs         parts/      what several of these use
import { render } from "preact";
import { App } from "./shell/App";

const root = document.getElementById("app");
if (root) render(<App />, root);

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { checkout, createProject, succeeded } from "../harness/index.js";
import { CONFIG } from "./client.js";
import { lacks, onPath } from "./programs.js";
import { FILES, rule } from "./project.js";

/** Waits for a diagnostic, asks for completion at it, and writes both to result.json. */
const SCENARIO = `
local ok, problem = pcall(function()
  dofile("setup.lua")
  vim.cmd("edit ${CONFIG}")
  assert(vim.wait(120000, function() return #vim.diagnostic.get(0) > 0 end, 50), "no diagnostic")
  local found = vim.diagnostic.get(0)[1]
  vim.api.nvim_win_set_cursor(0, { found.lnum + 1, found.col })
  local params = vim.lsp.util.make_position_params(0, "utf-16")
  local _, answer = next(vim.lsp.buf_request_sync(0, "textDocument/completion", params, 120000))
  vim.fn.writefile({ vim.json.encode({
    message = found.message,
    marked = vim.api.nvim_get_current_line():sub(found.col + 1, found.end_col),
    labels = vim.tbl_map(function(item) return item.label end, answer.result),
  }) }, "result.json")
end)
if not ok then io.stderr:write(tostring(problem)) end
vim.cmd(ok and "quitall!" or "cquit 1")
`;

test.skipIf(lacks(onPath("nvim")))(
  "Neovim, set up as the docs say, gets a diagnostic and a completion",
  async () => {
    const docs = readFileSync(join(checkout, "docs/editor.md"), "utf8");
    const project = createProject({
      ...FILES,
      [CONFIG]: rule("'é😀'=@note.titel"),
      "setup.lua": /```lua\n([^]*?)```/.exec(docs)![1]!,
      "scenario.lua": SCENARIO,
    });
    project.linkModules();
    const home = { XDG_CACHE_HOME: project.path(".cache"), XDG_STATE_HOME: project.path(".state") };
    const args = ["--headless", "--clean", "-n", "-c", "luafile scenario.lua"];
    succeeded(await project.run("nvim", args, home));
    expect(JSON.parse(project.read("result.json"))).toEqual({
      message: 'Note has no field "titel". Did you mean "title"?',
      marked: "titel",
      labels: ["id", "title", "public", "author", "authorId"],
    });
  },
);

import type { Host, Launch } from "trapline/plugin";
import { folderOf } from "trapline/sdk/paths.ts";
import { Controls } from "./controls.ts";
import { automaticChoice, hookPexec, openWithLists } from "./documents.ts";
import { indexOfKey } from "./model/slots.ts";
import { Session } from "./session.tsx";
import { isTrouble, tell, VERSION } from "./views/questions.ts";
import { askHowToStart } from "./views/start.tsx";
import { Workspace } from "./workspace.ts";

const LOOK_MS = 50;

/** TOS starts an AUTO program in the root, and the desktop starts it in its own folder. */
function isAtBoot({ path, folder }: Launch): boolean {
  return path === "" || folderOf(path) === `${folder}AUTO\\`;
}

export default function activate(host: Host): void {
  const workspace = new Workspace(host),
    controls = new Controls(host),
    session = new Session(host, workspace, controls);
  hookPexec(host, workspace, session);

  async function loadFirstLists({ folder }: Launch): Promise<void> {
    workspace.begin(folder);
    try {
      await workspace.load(await workspace.findForStartUp() ?? {});
    } catch (error) {
      if (!isTrouble(error)) throw error;
      host.log(session.notice = error.message);
    }
  }

  function install(launch: Launch): void {
    const begin = (slot?: number): boolean => {
      if (session.isBusy) return false;
      session.visit(() => slot === undefined ? undefined : { slot });
      return true;
    };
    launch.stayResident();
    session.isResident = true;
    controls.desktop = {
      menu: () => begin(),
      hotKey(key): boolean {
        const slot = indexOfKey(workspace.slots, key);
        return slot !== undefined && begin(slot);
      },
    };
  }

  async function startAutomatically(): Promise<void> {
    if (!workspace.menu.autoStart) return;
    while (!["desktop", "none"].includes(host.programs.front())) await host.sleep(LOOK_MS);
    if (host.programs.front() === "none" || controls.wantsBreak || session.isBusy) return;
    await session.visit(() => automaticChoice(workspace));
  }

  async function startAtBoot(launch: Launch): Promise<void> {
    if (session.isResident) return;
    install(launch);
    await loadFirstLists(launch);
    const lines = [`\x1bp HotWire ${VERSION} \x1bq is installed: right-click the desktop.`, session.notice ?? []]
      .flat();
    if (launch.path) await host.console.write(`${lines.join("\n")}\n`);
    startAutomatically();
  }

  async function startAsProgram(launch: Launch): Promise<void> {
    if (session.isBusy) return await tell("HotWire is already open. Quit this program to get back to it.");
    const document = launch.args[0] && host.files.resolve(launch.args[0]);
    if (!session.isResident) {
      const answer = document ? "Run" : await askHowToStart();
      if (answer === "Cancel") return;
      await loadFirstLists(launch);
      if (answer === "Install") return install(launch);
    }
    await session.visit(document ? () => openWithLists(workspace, document) : undefined);
  }

  host.onLaunch((launch) => isAtBoot(launch) ? startAtBoot(launch) : startAsProgram(launch));
  // Only a HotWire that has no launcher lives to hear this.
  host.on("reset", () => {
    session.abandon();
    controls.forget();
    startAutomatically();
  });
}

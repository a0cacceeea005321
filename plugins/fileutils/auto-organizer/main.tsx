import { FileAttribute, type Host } from "trapline/plugin";
import { withRetry } from "trapline/sdk/views/retry.ts";
import { alert, dialog, Screen, selectFile, show } from "trapline/views";
import { Bar, Board } from "./board.tsx";
import { programsIn, rearranged } from "./order.ts";

async function askDrive(): Promise<string | undefined> {
  const choice = await alert("Which drive's AUTO folder?", ["A", "C", "Fsel", "Cancel"], { default: "C" });
  if (choice === "Fsel") return (await selectFile({ title: "Choose a drive", choose: "folder" }))?.[0];
  return choice === "Cancel" ? undefined : choice;
}

function askOrder(folder: string, programs: readonly string[]): Promise<readonly string[] | undefined> {
  return dialog((done) => {
    async function offerToQuit(): Promise<void> {
      if (await alert("Quit, with nothing changed?", ["Quit", "Cancel"]) === "Quit") done(undefined);
    }
    return <Board folder={folder} programs={programs} onDone={done} onQuit={offerToQuit} />;
  });
}

/** Gives what there is to tell the user at the end. */
async function organize({ files }: Host, folder: string): Promise<string | undefined> {
  const entries = await withRetry(async () =>
    ((await files.stat(folder))?.attributes ?? 0) & FileAttribute.folder ? files.list(folder) : "none" as const
  );
  if (!entries) return undefined;
  if (entries === "none") return `There is no folder ${folder}.`;
  const programs = programsIn(entries);
  if (programs.length === 0) return `There is no .PRG or .PRX file in ${folder}.`;
  const order = await askOrder(folder, programs);
  const warning = "WARNING!\nAbout to reorganize your AUTO folder...";
  if (!order || await alert(warning, ["Do it", "Cancel"], { icon: "stop" }) === "Cancel") return undefined;
  return withRetry(async () => {
    await files.reorder(folder, rearranged(entries, order));
    return "Done. The next boot uses the new order.";
  });
}

export default function activate(host: Host): void {
  host.onLaunch(async () => {
    const backdrop = show(
      <Screen title="AUTO Organizer">
        <Bar>AUTO Organizer, with thanks to CodeHead's original</Bar>
      </Screen>,
    );
    const drive = await askDrive();
    const news = drive && await organize(host, `${drive}:\\AUTO`);
    if (news) await alert(news);
    backdrop.close();
  });
}

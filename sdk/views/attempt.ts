import { alert } from "./questions.ts";

/** Does work that may fail, and shows the cause in an alert if it does. Says whether it succeeded. */
export async function attempt(title: string, work: () => unknown): Promise<boolean> {
  try {
    await work();
    return true;
  } catch (error) {
    await alert(`${(error as Error).message}.`, ["OK"], { title, icon: "stop" });
    return false;
  }
}

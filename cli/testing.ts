/** "trapline/testing": scenarios, and a headless machine with plugins in the real sandbox. */
export { runScenario, type ScenarioOptions } from "./scenarios/library.ts";
export type { ScenarioResult } from "./scenarios/play.ts";
export type { Scenario } from "./scenarios/schema.ts";
export { boot, type BootOptions, type KeyName, TestMachine, type TestPlugin } from "./test-machine.ts";

import { z } from "zod";
import { InputError } from "../../../sdk/errors.ts";
import type { Accessories } from "../../tos/aes/accessories.ts";
import type { BuiltInTos } from "../../tos/tos.ts";
import { id, type Power, request } from "../power.ts";
import { absolutePath, path } from "./files.ts";

export const accessories: Power = {
  permissions: { accessories: "list and open desk accessories, and end those that it has loaded" },
  lend(plugin) {
    const { system, machine, sandbox: { turns } } = plugin;
    const own = new Set<number>();

    function aes(): Accessories {
      if (system.kind === "rom") throw new InputError("a ROM's AES does not let others manage its accessories");
      return (system as BuiltInTos).aes.accessories;
    }

    plugin.cleanUp.defer(() => own.forEach((id) => aes().end(id)));
    plugin.cleanUp.defer(machine.events.on("reset", () => own.clear()));
    return {
      "accessories.list": request({}, "accessories", () => aes().list),
      "accessories.open": request(
        { id, entry: z.int().min(0) },
        "accessories",
        ({ id, entry }) => aes().open(id, entry),
      ),
      "accessories.load": request(
        { path },
        ["accessories", "programs"],
        ({ path }) =>
          aes().load(absolutePath(plugin, path)).then((id) => {
            turns.settle();
            if (plugin.running) own.add(id);
            else aes().end(id);
            return id;
          }, (error) => {
            turns.settle();
            throw error;
          }),
      ),
      "accessories.end": request({ id }, "accessories", ({ id }) => {
        if (!own.delete(id)) throw new InputError(`accessory ${id} was not loaded by this plugin`);
        aes().end(id);
      }),
    };
  },
};

/** The whole screen with a picture on it, and the keys and clicks that it gets. */
import type { VNode } from "preact";
import { useEffect, useState } from "preact/hooks";
import { fittedToScreen, imageOf, untilNextStep } from "trapline/sdk/pictures/image.ts";
import type { Picture } from "trapline/sdk/pictures/picture.ts";
import { Bitmap, Screen, show } from "trapline/views";

/** A key by its name, a mouse button, or the end of a wait. */
export type Happening = "left" | "right" | "time" | string;

function Cycling({ picture, name }: { picture: Picture; name: string }): VNode {
  const [start] = useState(Date.now);
  const [age, setAge] = useState(0);
  useEffect(() => {
    if (picture.cycles.length === 0) return;
    const timer = setTimeout(() => setAge(Math.max(age + 1, Date.now() - start)), untilNextStep(picture, age));
    return () => clearTimeout(timer);
  }, [age]);
  return <Bitmap label={name} image={imageOf(picture, age)} zoom="full" />;
}

export class Easel implements Disposable {
  readonly #view = show(null);
  /** What came while a file was being read. */
  readonly #early: Happening[] = [];
  #waiting?: (happening: Happening) => void;

  put(picture: Picture, name: string): void {
    this.#view.update(
      <Screen
        title="Art Gallery"
        pointer="none"
        captureKeys
        onKey={({ key, repeat }) => repeat || this.#tell(key)}
        onClick={() => this.#tell("left")}
        onRightClick={() => this.#tell("right")}
      >
        <Cycling key={name} picture={fittedToScreen(picture)} name={name} />
      </Screen>,
    );
  }

  /** Without a time, it waits for the user. */
  async next(milliseconds?: number): Promise<Happening> {
    const early = this.#early.shift();
    if (early) return early;
    const timer = milliseconds === undefined ? undefined : setTimeout(() => this.#tell("time"), milliseconds);
    const happening = await new Promise<Happening>((resolve) => this.#waiting = resolve);
    clearTimeout(timer);
    return happening;
  }

  [Symbol.dispose](): void {
    this.#view.close();
  }

  #tell(happening: Happening): void {
    if (this.#waiting) this.#waiting(happening);
    else this.#early.push(happening);
    this.#waiting = undefined;
  }
}

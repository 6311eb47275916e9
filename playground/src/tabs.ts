// A list of tabs that works by mouse and by the arrow keys.

export class Tabs {
  onChange = (): void => {};
  #tabs: HTMLElement[];

  constructor(list: HTMLElement) {
    this.#tabs = [...list.querySelectorAll<HTMLElement>("[role=tab]")];
    this.#tabs.forEach((tab, index) => {
      tab.onclick = () => this.#select(index);
      tab.onkeydown = (event) => {
        const last = this.#tabs.length - 1;
        const targets: Record<string, number> = {
          ArrowLeft: index === 0 ? last : index - 1,
          ArrowRight: index === last ? 0 : index + 1,
          Home: 0,
          End: last,
        };
        const target = targets[event.key];
        if (target === undefined) return;
        event.preventDefault();
        this.#select(target);
      };
    });
  }

  /** The id of the selected tab. */
  get selected(): string {
    return this.#tabs.find((tab) => tab.ariaSelected === "true")?.id ?? "";
  }

  #select(selected: number): void {
    this.#tabs.forEach((tab, index) => {
      tab.ariaSelected = String(index === selected);
      tab.tabIndex = index === selected ? 0 : -1;
    });
    this.#tabs[selected]?.focus();
    this.onChange();
  }
}

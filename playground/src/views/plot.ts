// A uPlot chart that follows the width of its container.
import uPlot from "uplot";

const FONT = "12px Inter, system-ui, sans-serif";

export function axis(label: string, rest: uPlot.Axis = {}): uPlot.Axis {
  const line = { stroke: "#e9ecf3", width: 1 };
  return {
    label,
    stroke: "#5b6579",
    font: FONT,
    labelFont: FONT,
    labelSize: 18,
    grid: line,
    ticks: { ...line, size: 4 },
    ...rest,
  };
}

export class Plot {
  private chart?: uPlot;

  constructor(
    private readonly container: HTMLElement,
    private readonly height: number,
  ) {
    new ResizeObserver(() => this.fit()).observe(container);
  }

  draw(options: Omit<uPlot.Options, "width" | "height">, data: uPlot.AlignedData): void {
    this.clear();
    // An empty container is hidden and has no width, so the chart is fitted once it is in place.
    this.chart = new uPlot({ ...options, pxAlign: 0, width: 200, height: this.height }, data, this.container);
    this.fit();
  }

  clear(): void {
    this.chart?.destroy();
    this.chart = undefined;
  }

  private fit(): void {
    const width = this.container.clientWidth;
    if (width > 0 && width !== this.chart?.width) this.chart?.setSize({ width, height: this.height });
  }
}

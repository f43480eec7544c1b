export const code = (text: string): string => `\`${text}\``;

export const list = (items: string[]): string => items.map((item) => `- ${item.replaceAll("\n", "\n  ")}`).join("\n");

export const table = (head: string[], rows: string[][]): string =>
  [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");

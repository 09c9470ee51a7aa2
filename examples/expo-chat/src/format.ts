// Turns values into text for the screens.

export const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(1)} MB`;
export const plural = (count: number, noun: string) => `${count} ${noun}${count === 1 ? '' : 's'}`;
export const messageOf = (error: unknown) => (error instanceof Error ? error.message : String(error));

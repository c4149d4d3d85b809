export const EXIT = { done: 0, failedCases: 1, badInput: 2, machine: 3, interrupted: 130 } as const;

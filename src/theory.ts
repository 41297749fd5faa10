// Closed forms, one line for each model.
export {};

// SQL scripting. Statements and expressions stay text, since what IDENTIFIER() names is only known when they run.
// Labels are in lower case.

export interface Block {
  readonly kind: 'block';
  readonly label?: string;
  /** The declarations, whose errors this block's own handlers do not catch. */
  readonly declarations: readonly Step[];
  readonly handlers: readonly Handler[];
  readonly body: readonly Step[];
}

/** An EXIT handler. A condition is an error class, a SQLSTATE, `SQLEXCEPTION` or `NOT FOUND`, in upper case. */
export interface Handler {
  readonly conditions: readonly string[];
  readonly body: Step;
}

export interface Loop {
  readonly kind: 'loop';
  readonly label?: string;
  readonly while?: string;
  readonly until?: string;
  readonly body: readonly Step[];
}

export interface ForLoop {
  readonly kind: 'for';
  readonly label?: string;
  /** Qualifies the variables that hold the row. */
  readonly name?: string;
  readonly query: string;
  readonly body: readonly Step[];
}

/** IF and both forms of CASE. */
export interface Choice {
  readonly kind: 'choice';
  readonly subject?: string;
  readonly branches: readonly { readonly when: string; readonly body: readonly Step[] }[];
  readonly otherwise: readonly Step[];
}

export interface Jump {
  readonly kind: 'leave' | 'iterate';
  readonly label: string;
}

export type Step = Block | Loop | ForLoop | Choice | Jump | { readonly kind: 'statement'; readonly text: string };

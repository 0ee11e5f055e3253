// Runs BEGIN … END. Its result is that of the last query it ran.

import { setImmediate } from 'node:timers/promises';
import type { SessionVariable } from '../../analyzer/host.js';
import type { Expression } from '../../sql/ast/expression.js';
import type { Block, Choice, ForLoop, Handler, Jump, Loop, Step } from '../../sql/ast/script.js';
import type { Statement } from '../../sql/ast/statement.js';
import { parseExpression, parseQuery, parseStatement } from '../../sql/parser/index.js';
import { repeatedName } from '../../sql/parser/names.js';
import type { Batch, Result } from '../../types/batch.js';
import { withoutBounds } from '../../types/data-type.js';
import { SkepError, UnsupportedError } from '../../types/errors.js';
import { analyzeQuery, analyzeWith } from '../analysis.js';
import { parseInSession } from '../parse.js';
import { collectPlan, computeValue } from '../query.js';
import { emptyResult } from '../result.js';
import type { StatementContext } from '../session.js';
import { executeImmediate } from '../variable/immediate.js';

type Run = (statement: Statement, context: StatementContext) => Promise<Result>;

/** A jump that is still on its way out to its label. */
type Outcome = Promise<Jump | undefined>;

function withFrame(
  context: StatementContext,
  label: string | undefined,
  variables = new Map<string, SessionVariable>(),
): StatementContext {
  return { ...context, locals: [{ label, variables }, ...(context.locals ?? [])] };
}

/** A signal stands for one statement, and so for one reading of the clock. */
const ownStatement = (context: StatementContext): StatementContext => {
  context.signal.throwIfAborted();
  return { ...context, signal: AbortSignal.any([context.signal]) };
};

/** The most specific handler wins. */
function handlerFor(error: unknown, handlers: readonly Handler[]): Handler | undefined {
  // Spark would have run what Skep refuses, so to carry on in a handler would give another answer than Spark's.
  if (!(error instanceof SkepError) || error instanceof UnsupportedError) return undefined;
  const { errorClass, sqlState } = error;
  const general = sqlState.startsWith('02') ? 'NOT FOUND' : sqlState.startsWith('XX') ? '' : 'SQLEXCEPTION';
  return [errorClass, errorClass.replace(/\..*/, ''), sqlState, general]
    .map((condition) => handlers.find(({ conditions }) => conditions.includes(condition)))
    .find(Boolean);
}

/** Reads a query to its end, so that it fails, if it will, before the script goes on. */
async function buffered({ columns, stream }: Result): Promise<Result> {
  const batches: Batch[] = [];
  try {
    for (let batch = await stream.next(); batch; batch = await stream.next()) batches.push(batch);
  } finally {
    await stream.close();
  }
  batches.reverse();
  const close = async (): Promise<void> => void batches.splice(0);
  return { columns, stream: { next: async () => batches.pop() ?? null, close } };
}

async function holds(text: string, subject: Expression | undefined, outer: StatementContext): Promise<boolean> {
  const context = ownStatement(outer);
  const written = await parseInSession(text, context, parseExpression);
  const condition: Expression = subject ? { kind: 'operator', name: '=', args: [subject, written] } : written;
  const expr = await analyzeWith(context, (analyzer) => analyzer.expression(condition));
  if (expr.type.kind === 'boolean') return (await computeValue(expr, context)) === true;
  throw new SkepError('INVALID_BOOLEAN_STATEMENT', `The condition ${text} is not a BOOLEAN.`);
}

/** The subject of CASE is computed once. */
async function subjectOf(text: string, outer: StatementContext): Promise<Expression> {
  const context = ownStatement(outer);
  const written = await parseInSession(text, context, parseExpression);
  const expr = await analyzeWith(context, (analyzer) => analyzer.expression(written));
  return { kind: 'literal', value: await computeValue(expr, context), type: expr.type };
}

class Interpreter {
  result: Result = emptyResult();
  readonly #run: Run;

  constructor(run: Run) {
    this.#run = run;
  }

  async block({ label, declarations, handlers, body }: Block, outer: StatementContext): Outcome {
    const context = withFrame(outer, label);
    await this.#steps(declarations, context);
    try {
      const jump = await this.#steps(body, context);
      return jump?.label === label ? undefined : jump;
    } catch (error) {
      const handler = context.signal.aborted ? undefined : handlerFor(error, handlers);
      if (!handler) throw error;
      return this.#step(handler.body, context);
    }
  }

  async #steps(steps: readonly Step[], context: StatementContext): Outcome {
    for (const step of steps) {
      const jump = await this.#step(step, context);
      if (jump) return jump;
    }
    return undefined;
  }

  async #step(step: Step, context: StatementContext): Outcome {
    switch (step.kind) {
      case 'statement':
        return this.#statement(step.text, ownStatement(context));
      case 'block':
        return this.block(step, context);
      case 'choice':
        return this.#choice(step, context);
      case 'loop':
        return this.#repeat(step, rounds(step, context));
      case 'for':
        return this.#repeat(step, rowRounds(step, context));
      default:
        return step;
    }
  }

  async #statement(text: string, context: StatementContext): Outcome {
    await this.#execute(await parseInSession(text, context, parseStatement), context);
    return undefined;
  }

  readonly #execute: Run = async (statement, context) => {
    if (statement.kind === 'executeImmediate') return executeImmediate(statement, context, this.#execute);
    const result = await buffered(await this.#run(statement, context));
    if (statement.kind === 'query') this.result = result;
    return result;
  };

  async #choice({ subject: text, branches, otherwise }: Choice, context: StatementContext): Outcome {
    const subject = text === undefined ? undefined : await subjectOf(text, context);
    for (const { when, body } of branches) if (await holds(when, subject, context)) return this.#steps(body, context);
    return this.#steps(otherwise, context);
  }

  async #repeat({ label, body }: Loop | ForLoop, contexts: AsyncIterable<StatementContext>): Outcome {
    for await (const context of contexts) {
      // A round may never wait for anything, and must still let other sessions, and a cancel, through.
      await setImmediate();
      context.signal.throwIfAborted();
      const jump = await this.#steps(body, context);
      if (jump && jump.label !== label) return jump;
      if (jump?.kind === 'leave') break;
    }
    return undefined;
  }
}

async function* rounds(loop: Loop, context: StatementContext): AsyncIterable<StatementContext> {
  do {
    if (loop.while !== undefined && !(await holds(loop.while, undefined, context))) return;
    yield context;
  } while (loop.until === undefined || !(await holds(loop.until, undefined, context)));
}

/** The rows are all read first, so the body may change the tables they came from. */
async function* rowRounds({ name, query }: ForLoop, outer: StatementContext): AsyncIterable<StatementContext> {
  const context = ownStatement(outer);
  const plan = await analyzeQuery(await parseInSession(query, context, parseQuery), context);
  const repeated = repeatedName(plan.output.map((column) => column.name));
  if (repeated !== undefined) {
    throw new SkepError('VARIABLE_ALREADY_EXISTS', `The query of FOR has two columns called ${repeated}.`);
  }
  for (const row of await collectPlan(plan, context)) {
    const variables = plan.output.map(
      (column, i) => [column.name.toLowerCase(), { type: withoutBounds(column.type), value: row[i] ?? null }] as const,
    );
    yield withFrame(outer, name, new Map(variables));
  }
}

export async function executeScript(block: Block, context: StatementContext, run: Run): Promise<Result> {
  const interpreter = new Interpreter(run);
  await interpreter.block(block, context);
  return interpreter.result;
}

import { intLiteral } from '../../plan/build.js';
import type { Plan } from '../../plan/plan.js';
import { filter } from '../../plan/relational.js';
import type { Sample } from '../../sql/ast/query.js';
import { SkepError } from '../../types/errors.js';
import { rowWise } from '../checks.js';
import { bind, type Context, type Relation, relationOf } from '../context.js';
import { limited } from './ordering.js';

export function analyzeSample(sample: Sample, context: Context): Relation {
  const input = relationOf(sample.input, context);
  return { ...input, plan: sampled(sample, input, context) };
}

function sampled({ method, seed }: Sample, input: Relation, context: Context): Plan {
  const { plan } = input;
  if (method.kind === 'rows') return limited(plan, { limit: method.count }, context, input);
  const fraction = method.kind === 'fraction' ? method.fraction : method.bucket / method.buckets;
  if (!(fraction >= 0 && fraction <= 1)) {
    throw new SkepError('INVALID_TABLESAMPLE_FRACTION', `A sample's fraction must be from 0 to 1, not ${fraction}.`);
  }
  if (method.kind === 'fraction' || !method.on)
    return { kind: 'sample', input: plan, fraction, seed, output: plan.output };
  // Hive's rule: the rows whose hash falls in that bucket, counted from 1.
  const { env } = context;
  const hash = env.call('hive_hash', rowWise(bind(method.on, { context, input }), 'TABLESAMPLE'));
  const bucket = env.call('%', env.call('&', hash, intLiteral(0x7fffffff)), intLiteral(method.buckets));
  return filter(plan, env.call('=', bucket, intLiteral(method.bucket - 1)));
}

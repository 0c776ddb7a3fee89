/** A statement, as Prisma hands it to an adapter. */
export interface Statement {
  sql: string;
  args: unknown[];
  argTypes: { scalarType: string; dbType?: string; arity: string }[];
}

export type Send<Result> = (statement: Statement) => Promise<Result>;

/** What Prisma's adapters and their transactions have in common, below their public methods. */
export interface Queryable<Result> {
  /** Gives the driver's result, before the adapter has converted it. */
  performIO: Send<Result>;
}

interface Factory {
  connect(): Promise<{ startTransaction(...args: never[]): Promise<object> }>;
}

/** Lets `wrap` say how each statement is sent, within transactions too. */
export function interceptStatements<Adapter extends Factory, Own extends Queryable<unknown>>(
  factory: Adapter,
  wrap: (queryable: Own) => Own["performIO"],
): Adapter {
  function intercept<T extends object>(target: T): T {
    const queryable = target as unknown as Own;
    queryable.performIO = wrap(queryable);
    return target;
  }

  const connect = factory.connect.bind(factory);
  factory.connect = async () => {
    const adapter = await connect();
    const start = adapter.startTransaction.bind(adapter);
    adapter.startTransaction = async (...args) => intercept(await start(...args));
    return intercept(adapter);
  };
  return factory;
}

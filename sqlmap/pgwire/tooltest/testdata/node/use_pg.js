const { Pool } = require("pg");
const { url, migrate, use, both, expect, failure, run } = require("./steps");

const pool = new Pool({ connectionString: url, max: 3, statement_timeout: 300000, application_name: "tooltest" });
const rows = async (text, ...values) => (await pool.query({ text, values, rowMode: "array" })).rows;

const values = {
  integer: -3, bigint: "9007199254740993", "numeric(9,2)": "12.50", float8: 0.1, boolean: true, text: "it's ü ",
  date: new Date(2025, 2, 1), timestamp: new Date(2025, 2, 1, 1, 2, 3, 4), timestamptz: new Date("2025-03-01T10:00:00.250Z"),
  uuid: "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11", bytea: Buffer.from([0, 255, 32]), jsonb: { a: [1, null] },
  "integer[]": [1, null, 3], "text[]": ['a"b', "", "NULL"], "jsonb[]": [{ a: 1 }], "bytea[]": [Buffer.from([0])], tide: "ebb",
};
const columns = Object.keys(values).map((_, i) => `c${i}`);

migrate(async function create() {
  const results = await pool.query(`
    CREATE TYPE tide AS ENUM ('ebb', 'flood');
    CREATE TABLE sample (id serial PRIMARY KEY, ${Object.keys(values).map((type, i) => `c${i} ${type}`)});
    CREATE TABLE tally (name text PRIMARY KEY, took interval);
    INSERT INTO tally VALUES ('a', '1 day 2 hours')`);
  expect(results.map((result) => result.command), ["CREATE", "CREATE", "CREATE", "INSERT"]);
});

both(async function roundTrip() {
  const insert = `INSERT INTO sample (${columns}) VALUES (${columns.map((_, i) => `$${i + 1}`)}) RETURNING id`;
  const [[id]] = await rows(insert, ...Object.values(values));
  expect(await rows(`SELECT ${columns} FROM sample WHERE id = ANY($1)`, [id, 0]), [Object.values(values)]);
  const matches = columns.map((column, i) => `${column} = $${i + 1}`);
  expect(await rows(`DELETE FROM sample WHERE ${matches.join(" AND ")} RETURNING id`, ...Object.values(values)), [[id]]);
  expect({ ...(await rows("SELECT took FROM tally WHERE name = $1", "a"))[0][0] }, { days: 1, hours: 2 });
});

migrate(async function transactions() {
  const named = (name) => pool.query({ name: "add", text: "INSERT INTO tally (name) VALUES ($1)", values: [name] });
  await Promise.all(["b", "c", "d", "e", "f"].map(named));
  const { code, constraint, table } = await failure(named("b"));
  expect([code, constraint, table], ["23505", "tally_pkey", "tally"]);
  const client = await pool.connect();
  try {
    for (const statement of ["BEGIN", "ALTER TABLE tally DROP took", "DELETE FROM tally", "ROLLBACK"]) await client.query(statement);
  } finally {
    client.release();
  }
  expect(await rows("SELECT count(*), count(took)::int FROM tally"), [["6", 1]]);
  await pool.query("ALTER TABLE dba.staff ADD extras jsonb");
});

use(async function adabasFile() {
  expect(await rows(`
    SELECT column_name FROM information_schema.table_constraints JOIN information_schema.key_column_usage USING (constraint_schema, constraint_name, table_name)
    WHERE table_name = $1 AND constraint_type = 'PRIMARY KEY' ORDER BY ordinal_position`, "staff_lang"), [["isn"], ["lang_seqno"]]);
  expect(await rows("SELECT count(*)::int FROM pg_indexes WHERE tablename = $1 AND indexdef LIKE $2", "staff", "%(city)"), [[1]]);
  expect((await pool.query("UPDATE staff SET extras = $1, hired = $2 WHERE isn = $3", [{ desk: 4 }, new Date(2001, 1, 3), 1])).rowCount, 1);
  expect(await rows(`
    SELECT hired, extras, json_agg(json_build_object('year', pay_year) ORDER BY income_seqno)
    FROM staff s JOIN staff_income i ON i.isn = s.isn WHERE extras ->> $1 = $2 GROUP BY s.isn`, "desk", 4),
  [[new Date(2001, 1, 3), { desk: 4 }, [{ year: 2024 }, { year: 2023 }]]]);
});

run(() => pool.end());

const { url, migrate, use, both, expect, failure, run } = require("./steps");

const knex = require("knex")({ client: "pg", connection: url });

const migrations = {
  "1_create": {
    up: (db) => db.schema
      .createTable("port", (t) => {
        t.increments();
        t.string("name", 20).notNullable().unique().comment("As on the chart");
        t.string("depth", 5).checkLength(">", 0);
        t.timestamps(true, true);
        t.comment("Where ships call");
      })
      .createTable("visit", (t) => {
        t.bigIncrements();
        t.integer("port_id").unsigned().references("port.id").onDelete("CASCADE").index();
        t.uuid("token").defaultTo(db.fn.uuid());
        t.datetime("at", { precision: 3 }).defaultTo(db.fn.now(3));
        t.enu("state", ["due", "gone"], { useNative: true, enumName: "visit_state" }).defaultTo("due");
        t.enu("side", ["port", "starboard"]);
        t.jsonb("cargo").defaultTo({});
        t.json("remarks");
        t.binary("seal");
        t.decimal("fee", 9, 2).checkPositive();
        t.float("draught");
        t.boolean("paid").defaultTo(false);
        t.specificType("berths", "integer[]");
        t.specificType("stay", "interval");
      }),
    down: (db) => db.schema.dropTable("visit").dropTableIfExists("port").raw("DROP TYPE visit_state"),
  },
  "2_alter": {
    up: (db) => db.schema
      .alterTable("port", (t) => {
        t.text("name").notNullable().alter();
        t.renameColumn("depth", "metres");
      })
      .alterTable("visit", (t) => {
        t.decimal("fee", 12, 3).defaultTo(1).alter();
        t.double("draught").alter();
        t.dropNullable("port_id");
        t.unique(["port_id", "at"], { deferrable: "deferred" });
        t.index("at", "visit_unpaid", { predicate: db.whereRaw("not paid") });
      })
      .createView("fees", (view) => view.as(db("visit").select("port_id").sum("fee").groupBy("port_id"))),
    down: (db) => db.schema
      .dropView("fees")
      .alterTable("visit", (t) => {
        t.dropUnique(["port_id", "at"]);
        t.dropIndex("at", "visit_unpaid");
      })
      .alterTable("port", (t) => t.renameColumn("metres", "depth")),
  },
  "3_staff": {
    up: (db) => db.schema.withSchema("dba").alterTable("staff", (t) => t.uuid("badge").unique()),
    down: (db) => db.schema.withSchema("dba").alterTable("staff", (t) => t.dropColumn("badge")),
  },
};
const migrationSource = {
  getMigrations: async () => Object.keys(migrations),
  getMigrationName: (name) => name,
  getMigration: async (name) => migrations[name],
};
const visit = { at: new Date("2025-03-01T10:00:00.250Z"), cargo: { tons: 12 }, seal: Buffer.from([0, 255]), berths: [3, 1], side: "port" };

migrate(async function forthAndBack() {
  await knex.migrate.latest({ migrationSource });
  await knex.migrate.rollback({ migrationSource }, true);
  await knex.migrate.up({ migrationSource });
  await knex("port").insert({ name: "Kiel", depth: "12" });
  await knex("visit").insert({ ...visit, port_id: 1, fee: 12.5 });
  expect(await knex.migrate.latest({ migrationSource }), [2, ["2_alter", "3_staff"]]);
});

migrate(async function write() {
  expect(await knex("port").insert([{ name: "Kiel", metres: "13" }, { name: "Oslo" }]).onConflict("name").merge(["metres"]).returning("metres"),
    [{ metres: "13" }, { metres: null }]);
  await knex.transaction(async (trx) => {
    await trx("port").forUpdate().noWait();
    expect((await failure(trx.transaction((inner) => inner("visit").insert({ port_id: 1, side: "aft" })))).code, "23514");
    await trx("visit").increment("fee", 1);
  }, { isolationLevel: "repeatable read" });
});

both(async function read() {
  expect(await knex("visit").first(Object.keys(visit)), visit);
  expect(await knex("fees").join("port", "port.id", "port_id").whereILike("name", "k%").select("name", "sum"), [{ name: "Kiel", sum: "13.500" }]);
  expect(await knex("visit").whereJsonSupersetOf("cargo", { tons: 12 }).pluck("state"), ["due"]);
  expect(await knex("visit").whereJsonPath("cargo", "$.tons", ">", 5).jsonExtract("cargo", "$.tons", "tons"), [{ tons: 12 }]);
});

both(async function list() {
  const schema = () => knex.schema.withSchema("public");
  expect([await schema().hasTable("visit"), await schema().hasColumn("port", "metres"), await schema().hasColumn("port", "depth")], [true, true, false]);
  const columns = await knex("visit").withSchema("public").columnInfo();
  expect(Object.values(columns).map((column) => column.type).sort(), [
    "ARRAY", "USER-DEFINED", "bigint", "boolean", "bytea", "double precision", "integer", "interval", "json", "jsonb", "numeric", "text",
    "timestamp with time zone", "uuid"]);
  expect(columns.id, { type: "bigint", maxLength: null, nullable: false, defaultValue: "nextval('visit_id_seq'::regclass)" });
});

use(async function adabasFile() {
  expect(await knex.schema.hasTable("staff_lang"), true);
  expect(await knex("staff").columnInfo("city").then(({ type, maxLength }) => [type, maxLength]), ["character varying", 16]);
  await knex("staff").where({ isn: 1 }).update({ badge: knex.fn.uuid() });
  await knex.batchInsert("staff_lang", ["FIN", "SWE"].map((lang, i) => ({ isn: 1, lang_seqno: i + 1, lang })));
  expect(await knex("staff").join("staff_lang", "staff.isn", "staff_lang.isn").whereNotNull("badge").orderBy("lang_seqno").pluck("lang"), ["FIN", "SWE"]);
});

run(() => knex.destroy());

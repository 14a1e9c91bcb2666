const { Sequelize, DataTypes: T, Op } = require("sequelize");
const { url, migrate, use, both, expect, failure, run } = require("./steps");

const db = new Sequelize(url, { logging: false, define: { underscored: true } });
const schema = db.getQueryInterface();

const Port = db.define("port", {
  name: { type: T.STRING(20), allowNull: false, unique: true },
  deep: { type: T.BOOLEAN, defaultValue: false },
  chart: { type: T.TEXT, comment: "Where it is drawn" },
}, { paranoid: true });
const Visit = db.define("visit", {
  id: { type: T.UUID, defaultValue: T.UUIDV4, primaryKey: true },
  at: T.DATE, day: T.DATEONLY, tide: T.TIME, cargo: T.JSONB, remarks: T.JSON, seal: T.BLOB, berths: T.ARRAY(T.INTEGER), flags: T.ARRAY(T.STRING),
  state: { type: T.ENUM("due", "gone"), defaultValue: "due" },
  fee: T.DECIMAL(9, 2), draught: T.DOUBLE, tons: T.BIGINT, log: T.TEXT,
}, { indexes: [{ fields: ["day", { name: "at", order: "DESC" }] }] });
const Supply = db.define("supply", { needs: T.ARRAY(T.ENUM("fuel", "water")) });
Port.hasMany(Visit, { onDelete: "CASCADE" });
Visit.belongsTo(Port);

const values = {
  at: new Date("2025-03-01T10:00:00.250Z"), day: "2025-03-01", tide: "04:05:06", cargo: { tons: 12, owner: { name: "Ada" } }, remarks: [1],
  seal: Buffer.from([0, 255]), berths: [3, 1], flags: ["a,b"], state: "gone", fee: "12.50", draught: 7.25, tons: "5", log: "it's $1 ü",
};

migrate(async function sync() {
  await db.sync();
  await db.sync({ force: true });
  await Port.create({ name: "Kiel", visits: [values] }, { include: Visit });
  await Supply.create({ needs: ["water"] });
  // What Sequelize sends to alter an array of an enumerated type fails on PostgreSQL.
  await Port.sync({ alter: true });
  await Visit.sync({ alter: true });
});

migrate(async function write() {
  await Port.bulkCreate([{ name: "Oslo" }, { name: "Kiel", deep: true }], { updateOnDuplicate: ["deep"] });
  await Port.upsert({ name: "Oslo", deep: true });
  const error = await failure(Port.create({ name: "Oslo" }));
  expect([error.name, error.fields], ["SequelizeUniqueConstraintError", { name: "Oslo" }]);
  expect((await failure(Visit.create({ portId: 99 }))).name, "SequelizeForeignKeyConstraintError");
  await db.transaction(async (transaction) => {
    const oslo = await Port.findOne({ where: { name: "Oslo" }, lock: true, transaction });
    await oslo.destroy({ transaction });
  });
});

migrate(async function findOrCreate() {
  const [riga, created] = await Port.findOrCreate({ where: { name: "Riga" } });
  expect([riga.name, created], ["Riga", true]);
  expect((await failure(Port.findOrCreate({ where: { deep: false, id: 77 }, defaults: { name: "Kiel" } }))).name, "SequelizeUniqueConstraintError");
  await riga.destroy({ force: true });
});

migrate(async function findOrCreateWithOptions() {
  const settings = [{ quoteIdentifiers: false }, { searchPath: "public", dialectOptions: { prependSearchPath: true } }];
  for (const setting of settings) {
    const other = new Sequelize(url, { logging: false, ...setting });
    const Buoy = other.define("Buoy", { lightName: { type: T.STRING, unique: true }, order: T.INTEGER }, { timestamps: false });
    await Buoy.sync();
    const name = "it's; RETURNING * INTO response; $1";
    const [buoy, created] = await Buoy.findOrCreate({ where: { lightName: name }, defaults: { order: 1 } });
    expect([buoy.id, buoy.lightName, created], [1, name, true]);
    for (const ignoreDuplicates of [false, true]) {
      const error = await failure(Buoy.findOrCreate({ where: { order: 2 }, defaults: { lightName: name }, ignoreDuplicates }));
      expect(error.name, "SequelizeUniqueConstraintError");
    }
    await Buoy.drop();
    await other.close();
  }
});

both(async function read() {
  expect((await Visit.findOne({ attributes: Object.keys(values) })).get(), values);
  const { count, rows } = await Port.findAndCountAll({ include: Visit, limit: 5, distinct: true, order: ["name"] });
  expect([count, rows.map((port) => [port.name, port.deep, port.visits.length])], [1, [["Kiel", true, 1]]]);
  expect((await Supply.findOne({ where: { needs: { [Op.contains]: ["water"] } } })).needs, ["water"]);
  for (const where of [
    { "cargo.owner.name": "Ada" }, { cargo: { tons: { [Op.gt]: 5 } } }, { cargo: { [Op.contains]: { tons: 12 } } }, { flags: { [Op.overlap]: ["a,b"] } },
    { log: { [Op.iLike]: { [Op.any]: ["IT%"] } } }, { at: { [Op.between]: [values.at, new Date()] } }, { seal: values.seal },
  ]) {
    expect([where, await Visit.count({ where }).catch((error) => error.message + error.sql)], [where, 1]);
  }
});

migrate(async function alter() {
  await schema.createSchema("yard");
  const crane = { schema: "yard", tableName: "crane" };
  await schema.createTable(crane, { id: { type: T.INTEGER, autoIncrement: true, primaryKey: true }, lift: T.INTEGER, make: T.STRING });
  await schema.bulkInsert(crane, [{ lift: 40, make: "tower" }]);
  await schema.changeColumn(crane, "lift", { type: T.DECIMAL(6, 1), allowNull: false, defaultValue: 1 });
  await schema.changeColumn(crane, "make", { type: T.ENUM("tower", "gantry") });
  await schema.renameColumn(crane, "lift", "tons");
  await schema.addColumn(crane, "power", T.ENUM("diesel", "mains"));
  await schema.addConstraint(crane, { type: "check", name: "lifts", fields: ["tons"], where: { tons: { [Op.gt]: 0 } } });
  await schema.removeConstraint(crane, "lifts");
  await schema.removeColumn(crane, "power");
  expect(await schema.select(null, crane), [{ id: 1, tons: "40.0", make: "tower" }]);
  expect((await schema.showAllSchemas()).includes("yard"), true);
  await schema.dropSchema("yard");
  await schema.addColumn({ schema: "dba", tableName: "staff" }, "badge", T.UUID);
});

both(async function list() {
  expect((await schema.showAllTables()).sort(), ["ports", "supplies", "visits"]);
  const { id, state, berths, at } = await schema.describeTable("visits");
  expect([id.primaryKey, state.special, state.defaultValue, berths.type, at.type], [true, ["due", "gone"], "due", "ARRAY", "TIMESTAMP WITH TIME ZONE"]);
  expect((await schema.describeTable("ports")).chart.comment, "Where it is drawn");
  expect((await schema.showIndex("visits")).map((index) => [index.name, index.fields.map((field) => field.attribute)]),
    [["visits_day_at", ["day", "at"]], ["visits_pkey", ["id"]]]);
  expect((await schema.getForeignKeyReferencesForTable("visits")).map((key) => [key.columnName, key.referencedTableName]), [["port_id", "ports"]]);
});

use(async function adabasFile() {
  const described = await schema.describeTable("staff", "dba");
  expect([described.isn.primaryKey, described.city.type], [true, "CHARACTER VARYING(16)"]);
  expect((await schema.showIndex("staff")).some((index) => index.fields.map((field) => field.attribute).join() === "dept,surname"), true);
  const key = () => ({ type: T.INTEGER, primaryKey: true });
  const options = { timestamps: false, freezeTableName: true };
  const Staff = db.define("staff", { isn: key(), birth: T.DATEONLY, badge: T.UUID }, options);
  const Income = db.define("staff_income", { isn: key(), incomeSeqno: key(), salary: T.DECIMAL }, options);
  Staff.hasMany(Income, { foreignKey: "isn", as: "pay" });
  const thea = await Staff.findByPk(1, { include: "pay", order: [["pay", "incomeSeqno"]] });
  await thea.update({ badge: "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11" });
  await thea.pay[1].increment("salary", { by: 34 });
  expect([thea.birth, await Income.sum("salary", { where: { isn: 1 } }), await Staff.count({ where: { badge: thea.badge } })], ["1959-06-12", 56400, 1]);
});

run(() => db.close());

import uuid
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal

import sqlalchemy as sa
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.operations import Operations
from sqlalchemy import orm
from sqlalchemy.dialects import postgresql as pg
from sqlalchemy.ext.automap import automap_base

from steps import STAFF_TABLES, URL, expect, migrate, raises, run, use

engine = sa.create_engine(URL, future=True, pool_pre_ping=True)
Base = orm.declarative_base()


class Port(Base):
    __tablename__ = "port"
    __table_args__ = {"comment": "Where ships call"}
    id = sa.Column(sa.Integer, primary_key=True)
    name = sa.Column(sa.String(30), nullable=False, unique=True, comment="As on the chart")
    deep = sa.Column(sa.Boolean, nullable=False, server_default=sa.false())
    calls = orm.relationship("Call", back_populates="port", order_by="Call.id")


class Call(Base):
    __tablename__ = "call"
    __table_args__ = (sa.CheckConstraint("fee >= 0", name="fee_paid"), sa.Index("call_when", "port_id", "at"))
    id = sa.Column(sa.BigInteger, sa.Identity(start=10), primary_key=True)
    port_id = sa.Column(sa.ForeignKey("port.id", ondelete="CASCADE"), nullable=False)
    at = sa.Column(sa.DateTime(timezone=True), server_default=sa.func.now())
    day = sa.Column(sa.Date)
    tide = sa.Column(sa.Time)
    stay = sa.Column(sa.Interval)
    token = sa.Column(pg.UUID(as_uuid=True))
    cargo = sa.Column(pg.JSONB)
    remarks = sa.Column(sa.JSON)
    seal = sa.Column(sa.LargeBinary)
    berths = sa.Column(pg.ARRAY(sa.Integer))
    flags = sa.Column(pg.ARRAY(sa.String(10)))
    state = sa.Column(sa.Enum("due", "moored", "gone", name="call_state"), server_default="due")
    fee = sa.Column(sa.Numeric(9, 2))
    draught = sa.Column(sa.Float)
    log = sa.Column(sa.Text)
    port = orm.relationship(Port, back_populates="calls")


VALUES = dict(
    at=datetime(2025, 3, 1, 10, 30, 0, 250, timezone(timedelta(hours=2))), day=date(2025, 3, 1), tide=time(4, 5, 6, 700),
    stay=timedelta(days=2, seconds=5), token=uuid.UUID(int=77), cargo={"tons": 12, "goods": ["tea", "rum"]}, remarks=[1, None],
    seal=b"\x00\x01\xff ", berths=[3, None, 1], flags=["a,b", ""], state="moored", fee=Decimal("12.50"), draught=7.25, log="it's 100% \\ ü ")


@migrate
def create():
    Base.metadata.create_all(engine)
    Base.metadata.drop_all(engine)
    Base.metadata.create_all(engine)
    Base.metadata.create_all(engine)


@migrate
def autogenerate_finds_no_change():
    options = {"compare_type": True, "compare_server_default": True, "include_name": lambda name, kind, _: kind != "table" or name in Base.metadata.tables}
    with engine.connect() as connection:
        expect(compare_metadata(MigrationContext.configure(connection, opts=options), Base.metadata), [])


@migrate
def write():
    with orm.Session(engine) as session:
        session.add_all([Port(name="Kiel", calls=[Call(**VALUES), Call(fee=1)]), Port(name="Oslo")])
        session.commit()
        with raises(sa.exc.IntegrityError), session.begin_nested():
            session.add(Port(name="Kiel"))
        upsert = pg.insert(Port).values([{"name": "Oslo", "deep": True}, {"name": "Riga", "deep": False}])
        session.execute(upsert.on_conflict_do_update(index_elements=["name"], set_={"deep": upsert.excluded.deep}))
        session.delete(session.query(Port).filter_by(name="Riga").with_for_update(skip_locked=True).one())
        session.query(Call).filter(Call.fee == 1).update({"fee": Call.fee * 2}, synchronize_session="fetch")
        session.commit()


@migrate
@use
def query():
    with orm.Session(engine) as session:
        call = session.get(Call, 10)
        expect({name: getattr(call, name) for name in VALUES}, VALUES)
        ports = session.query(Port).options(orm.joinedload(Port.calls)).order_by(Port.name).limit(5)
        expect([(p.name, p.deep, [c.fee for c in p.calls]) for p in ports], [("Kiel", False, [Decimal("12.50"), 2]), ("Oslo", True, [])])
        for name, value in VALUES.items():
            if name != "remarks":
                column = getattr(Call, name)
                expect((name, session.query(Call.id).filter(column == sa.cast(value, column.type)).all()), (name, [(10,)]))
        for condition in (
                Call.cargo["tons"].as_integer() == 12, Call.cargo.contains({"goods": ["rum"]}), Call.cargo.has_key("tons"),
                Call.cargo[("goods", 0)].astext == "tea", Call.berths.any(3), Call.berths.contains([1]), Call.berths[1] == 3,
                Call.state > "due", Call.log.ilike("%S 1%"),
                Call.log.contains("100%", autoescape=True), Call.log.regexp_match("^it"), sa.extract("year", Call.day) == 2025,
                Call.stay > timedelta(hours=30), Call.seal == VALUES["seal"], Call.token.in_([VALUES["token"]])):
            expect((str(condition), session.query(Call.id).filter(condition).all()), (str(condition), [(10,)]))
        expect(session.scalar(sa.select(sa.func.array_agg(pg.aggregate_order_by(Call.id, Call.id.desc())))), [11, 10])


@migrate
def alter():
    with engine.begin() as connection:
        op = Operations(MigrationContext.configure(connection))
        op.create_table("alembic_version", sa.Column("version_num", sa.String(32), primary_key=True))
        op.execute(sa.schema.CreateSchema("yard"))
        crane = op.create_table("crane", sa.Column("id", sa.Integer, primary_key=True), sa.Column("lift", sa.String(8)), schema="yard")
        op.bulk_insert(crane, [{"lift": "40"}, {"lift": "7"}])
        op.alter_column("crane", "lift", type_=sa.Integer, postgresql_using="lift::integer", nullable=False, schema="yard")
        op.alter_column("crane", "lift", new_column_name="tons", server_default="1", comment="At most", schema="yard")
        op.add_column("crane", sa.Column("port_id", sa.Integer, index=True), schema="yard")
        op.add_column("crane", sa.Column("since", sa.DateTime(timezone=True), nullable=False, server_default=sa.func.now()), schema="yard")
        op.create_foreign_key("crane_port", "crane", "port", ["port_id"], ["id"], source_schema="yard", deferrable=True)
        op.create_unique_constraint("crane_tons", "crane", ["tons", "port_id"], schema="yard")
        op.create_check_constraint("crane_lifts", "crane", "tons > 0", schema="yard")
        op.create_index("crane_big", "crane", ["tons"], postgresql_where=sa.text("tons > 10"), schema="yard")
        op.drop_constraint("crane_tons", "crane", schema="yard")
        op.drop_column("crane", "since", schema="yard")
        op.rename_table("crane", "hoist", schema="yard")
        op.execute("CREATE VIEW yard.big AS SELECT id, tons FROM yard.hoist WHERE tons > 10")
        expect(connection.execute(sa.text("SELECT * FROM yard.hoist ORDER BY id")).all(), [(1, 40, None), (2, 7, None)])


@migrate
def alter_adabas_file():
    with engine.begin() as connection:
        op = Operations(MigrationContext.configure(connection))
        op.add_column("staff", sa.Column("badge", pg.UUID), schema="dba")
        op.create_index("staff_badge", "staff", ["badge"], schema="dba")
        op.alter_column("staff", "phone", type_=sa.String(30), schema="dba")


@migrate
@use
def reflect():
    inspector = sa.inspect(engine)
    expect({"public", "dba", "yard"} - set(inspector.get_schema_names()), set())
    expect(sorted(inspector.get_table_names("public")), ["alembic_version", "call", "port"])
    expect(inspector.has_table("call"), True)
    columns = {c["name"]: c for c in inspector.get_columns("call")}
    expect([c["type"].compile(engine.dialect) for c in columns.values()], [
        "BIGINT", "INTEGER", "TIMESTAMP WITH TIME ZONE", "DATE", "TIME WITHOUT TIME ZONE", "INTERVAL", "UUID", "JSONB", "JSON", "BYTEA",
        "INTEGER[]", "VARCHAR(10)[]", "call_state", "NUMERIC(9, 2)", "DOUBLE PRECISION", "TEXT"])
    expect((columns["id"]["identity"]["start"], columns["state"]["type"].enums), (10, ["due", "moored", "gone"]))
    expect([(c["default"], c["autoincrement"], c["comment"]) for c in inspector.get_columns("port")],
           [("nextval('port_id_seq'::regclass)", True, None), (None, False, "As on the chart"), ("false", False, None)])
    expect(inspector.get_table_comment("port"), {"text": "Where ships call"})
    expect(inspector.get_pk_constraint("call"), {"name": "call_pkey", "constrained_columns": ["id"]})
    expect([(k["name"], k["referred_table"], k["options"]) for k in inspector.get_foreign_keys("call")], [("call_port_id_fkey", "port", {"ondelete": "CASCADE"})])
    expect([(i["name"], i["column_names"], i["unique"]) for i in inspector.get_indexes("call")], [("call_when", ["port_id", "at"], False)])
    expect(inspector.get_unique_constraints("port"), [{"name": "port_name_key", "column_names": ["name"]}])
    expect([c["name"] for c in inspector.get_check_constraints("call")], ["fee_paid"])
    expect(sorted(i["name"] for i in inspector.get_indexes("hoist", "yard")), ["crane_big", "ix_yard_crane_port_id"])
    expect((inspector.get_view_names("yard"), inspector.get_sequence_names("yard")), (["big"], ["crane_id_seq"]))
    expect("tons > 10" in inspector.get_view_definition("big", "yard"), True)


@use
def map_adabas_file():
    inspector = sa.inspect(engine)
    expect(STAFF_TABLES - set(inspector.get_table_names()), set())
    expect(inspector.get_pk_constraint("staff_bonus")["constrained_columns"], ["isn", "income_seqno", "bonus_seqno"])
    indexed = [index["column_names"] for index in inspector.get_indexes("staff")]
    expect([columns for columns in (["badge"], ["city"], ["dept", "surname"]) if columns not in indexed], [])
    Mapped = automap_base()
    Mapped.prepare(autoload_with=engine)
    Staff, Lang = Mapped.classes.staff, Mapped.classes.staff_lang
    with orm.Session(engine) as session:
        thea = session.query(Staff).filter_by(staff_id="10000000").one()
        expect((thea.birth, sorted(i.salary for i in thea.staff_income_collection)), (date(1959, 6, 12), [26966, 29400]))
        thea.phone = "0" * 30
        thea.staff_lang_collection.append(Lang(lang_seqno=1, lang="FIN"))
        session.add(Staff(isn=5000, staff_id="X1", surname="NEW", sex="F", status="S", dept="SALE01", grade=1, leave_due=0, leave_taken=0))
        session.commit()
        expect(session.query(Staff.phone).join(Lang).filter(Lang.lang == "FIN", Staff.isn == 1).all(), [("0" * 30,)])
    with engine.connect().execution_options(stream_results=True, isolation_level="REPEATABLE READ") as connection:
        expect(len(list(connection.execute(sa.select(Staff.__table__)))), 1001)


run()

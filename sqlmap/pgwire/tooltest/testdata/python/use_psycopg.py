import uuid
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal

import psycopg
from psycopg import errors, sql
from psycopg.types import TypeInfo
from psycopg.types.enum import EnumInfo, register_enum
from psycopg.types.json import Json, Jsonb

from steps import STAFF_TABLES, URL, expect, going_on, migrate, raises, run, use

VALUES = {
    "smallint": -3, "bigint": 2**40, "numeric(30,4)": Decimal("-12345678901234567890.1230"), "float8": 0.1, "boolean": True,
    "text": "it's ü ", "date": date(2025, 3, 1), "time": time(1, 2, 3, 4), "timestamp": datetime(2025, 3, 1, 1, 2, 3, 4),
    "timestamptz": datetime(2025, 3, 1, tzinfo=timezone(timedelta(hours=-5))), "interval": timedelta(days=-2, seconds=5),
    "uuid": uuid.UUID(int=7), "bytea": b"\x00\xff ", "json": {"a": [1, None]}, "jsonb": {"b": "ü"}, "integer[]": [1, None, 3],
    "text[]": ["a b", "", "NULL"], "uuid[]": [uuid.UUID(int=1)], "numeric[]": [Decimal("1.50")], "date[]": [date(2000, 1, 1)],
}
ARGUMENTS = [{"json": Json, "jsonb": Jsonb}.get(name, lambda v: v)(value) for name, value in VALUES.items()]
COLUMNS = ", ".join(f"c{i}" for i in range(len(VALUES)))


@migrate
def create(conn):
    conn.execute("CREATE TYPE wind AS ENUM ('calm', 'gale')")
    columns = ", ".join(f"c{i} {name}" for i, name in enumerate(VALUES))
    conn.execute(f"CREATE TABLE sample (id serial PRIMARY KEY, {columns})")
    conn.execute("CREATE TABLE buoy (id integer CONSTRAINT one_buoy PRIMARY KEY, wind wind)")


@migrate
@use
def round_trip(conn):
    for mark in ("%s", "%t", "%b"):
        with going_on(mark), conn.transaction(force_rollback=True):
            insert = f"INSERT INTO sample ({COLUMNS}) VALUES ({', '.join([mark] * len(VALUES))}) RETURNING id"
            key, = conn.execute(insert, ARGUMENTS).fetchone()
            for binary in (False, True):
                expect(conn.execute(f"SELECT {COLUMNS} FROM sample WHERE id = %s", [key], binary=binary).fetchone(), tuple(VALUES.values()))
            for i, name in enumerate(VALUES):
                if name not in ("json", "integer[]"):
                    with going_on(name + mark), conn.transaction():
                        expect((name, conn.execute(f"SELECT id FROM sample WHERE c{i} = {mark}", [ARGUMENTS[i]]).fetchall()), (name, [(key,)]))


@migrate
def copy(conn):
    cursor = conn.cursor()
    for options in ("", "(FORMAT BINARY)"):
        types = [name.split("(")[0] for name in VALUES]
        with cursor.copy(f"COPY sample ({COLUMNS}) FROM STDIN {options}") as stream:
            stream.set_types(types)
            stream.write_row(ARGUMENTS)
        with cursor.copy(f"COPY sample ({COLUMNS}) TO STDOUT {options}") as stream:
            stream.set_types(types)
            expect(list(stream.rows()), [tuple(VALUES.values())])
        conn.execute("TRUNCATE sample")


@migrate
def pipeline_and_errors(conn):
    with conn.pipeline():
        conn.cursor().executemany("INSERT INTO buoy VALUES (%s, %s)", [(n, "calm") for n in range(10)])
        count = conn.execute("SELECT count(*) FROM buoy WHERE id = ANY(%s)", [[1, 2, 99]])
    expect(count.fetchone(), (2,))
    with raises(errors.UniqueViolation), conn.transaction():
        conn.execute("DELETE FROM buoy WHERE id = 0")
        conn.execute("INSERT INTO buoy VALUES (%s)", [1])
    for n in range(8):  # the sixth run prepares it
        expect(conn.execute("SELECT id + %s FROM buoy WHERE id = %s", [1, n]).fetchall(), [(n + 1,)])
    conn.execute(sql.SQL("ALTER TABLE {} ADD {} text DEFAULT {}").format(sql.Identifier("buoy"), sql.Identifier("Odd name"), "it's"))
    expect(conn.execute("SELECT * FROM buoy WHERE id = 1").fetchone(), (1, "calm", "it's"))


@migrate
@use
def look_up_types(conn):
    expect(TypeInfo.fetch(conn, "uuid").array_oid, 2951)
    expect(TypeInfo.fetch(conn, "no_such_type"), None)
    wind = EnumInfo.fetch(conn, "wind")
    expect(wind.labels, ["calm", "gale"])
    register_enum(wind, conn)
    for mark in ("%t", "%b"):
        expect(conn.execute(f"SELECT wind FROM buoy WHERE wind < {mark} LIMIT 1", [wind.enum.gale]).fetchall(), [(wind.enum.calm,)])


@migrate
def alter_adabas_file(conn):
    with conn.transaction():
        conn.execute("ALTER TABLE dba.staff ADD seen timestamptz")
        conn.execute("CREATE INDEX ON dba.staff (seen)")


@use
def use_adabas_file(conn):
    tables = conn.execute("SELECT table_name FROM information_schema.tables WHERE table_schema = %s", ["dba"])
    expect(STAFF_TABLES - {name for name, in tables}, set())
    key = "SELECT attname FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY(indkey) WHERE indrelid = %s::regclass AND indisprimary ORDER BY attnum"
    expect(conn.execute(key, ["staff_income"]).fetchall(), [("isn",), ("income_seqno",)])
    expect(conn.execute("UPDATE staff SET seen = %s, grade = %s WHERE isn = %s", [VALUES["timestamptz"], 3, 1]).rowcount, 1)
    conn.read_only, conn.isolation_level = True, psycopg.IsolationLevel.SERIALIZABLE
    with conn.transaction(), conn.cursor("walk", binary=True, scrollable=True) as cursor:
        cursor.execute("SELECT birth, salary, seen FROM staff JOIN staff_income USING (isn) WHERE isn < %s ORDER BY isn, income_seqno", [3])
        cursor.scroll(1)
        expect(cursor.fetchone(), (date(1959, 6, 12), Decimal("26966.00"), VALUES["timestamptz"]))
        expect((cursor.description[1].precision, cursor.description[1].scale), (9, 2))
    expect(sum(1 for _ in conn.cursor().stream("SELECT * FROM staff")), 1000)


def connected(step):
    with psycopg.connect(URL, autocommit=True) as conn:
        step(conn)


run(connected)

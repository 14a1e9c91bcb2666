import asyncio
import io
import json
import uuid
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal

import asyncpg

from steps import STAFF_TABLES, URL, expect, going_on, migrate, raises, run, use

VALUES = {
    "smallint": -3, "bigint": 2**40, "numeric(30,4)": Decimal("-12345678901234567890.1230"), "real": 0.5, "boolean": True,
    "varchar(9)": "it's ü", "date": date(2025, 3, 1), "time": time(1, 2, 3, 4), "timestamp": datetime(2025, 3, 1, 1, 2, 3, 4),
    "timestamptz": datetime(2025, 3, 1, tzinfo=timezone(timedelta(hours=-5))), "interval": timedelta(days=2, seconds=5),
    "uuid": uuid.UUID(int=7), "bytea": b"\x00\xff ", "jsonb": '{"b": "ü"}', "integer[]": [1, None, 3], "text[]": ["a b", ""],
    "timestamptz[]": [datetime(2000, 1, 1, tzinfo=timezone.utc)], "swell": "high", "swell[]": ["high", "low"],
}
NAMES = [f"c{i}" for i in range(len(VALUES))]
COLUMNS = ", ".join(NAMES)


@migrate
async def create(pool):
    columns = ", ".join(f"{column} {name}" for column, name in zip(NAMES, VALUES))
    await pool.execute(f"""
        CREATE TYPE swell AS ENUM ('low', 'high');
        CREATE TABLE sample (id bigserial PRIMARY KEY, {columns});
        CREATE TABLE tally (name text PRIMARY KEY, n integer NOT NULL)""")


@migrate
@use
async def round_trip(pool):
    marks = ", ".join(f"${i + 1}" for i in range(len(VALUES)))
    key = await pool.fetchval(f"INSERT INTO sample ({COLUMNS}) VALUES ({marks}) RETURNING id", *VALUES.values())
    for column, (name, value) in zip(NAMES, VALUES.items()):
        with going_on(name):
            expect((name, await pool.fetchval(f"SELECT {column} FROM sample WHERE id = $1 AND {column} = $2", key, value)), (name, value))
            expect((name, await pool.fetchval(f"SELECT $1::{name}", value)), (name, value))
    expect(await pool.execute("DELETE FROM sample WHERE id = ANY($1)", [key, 0]), "DELETE 1")


@migrate
async def copy_and_codecs(pool):
    async with pool.acquire() as conn:
        await conn.copy_records_to_table("sample", records=[tuple(VALUES.values())], columns=NAMES)
        expect(tuple(await conn.fetchrow(f"SELECT {COLUMNS} FROM sample")), tuple(VALUES.values()))
        output = io.BytesIO()
        await conn.copy_from_query("SELECT c0 FROM sample WHERE c1 > $1", 5, output=output, format="csv", header=True)
        expect(output.getvalue(), b"c0\n-3\n")
        await conn.set_type_codec("jsonb", encoder=json.dumps, decoder=json.loads, schema="pg_catalog")
        expect(await conn.fetchval("SELECT c13 || $1 FROM sample", {"n": 1}), {"b": "ü", "n": 1})


@migrate
async def share_the_pool(pool):
    upsert = "INSERT INTO tally VALUES ($1, $2) ON CONFLICT (name) DO UPDATE SET n = tally.n + excluded.n"
    await asyncio.gather(*(pool.execute(upsert, "gulls", n) for n in range(20)))
    await pool.executemany(upsert, [("terns", 1), ("terns", 2)])
    async with pool.acquire() as conn, conn.transaction(isolation="serializable"):
        with raises(asyncpg.NotNullViolationError):
            async with conn.transaction():
                await conn.execute(upsert, "auks", None)
    select = "SELECT * FROM tally ORDER BY name LIMIT $1"
    expect([tuple(row) for row in await pool.fetch(select, 5)], [("gulls", 190), ("terns", 3)])
    await pool.execute("ALTER TABLE tally ADD rare boolean DEFAULT false; ALTER TABLE dba.staff ADD badge uuid")
    expect(tuple(await pool.fetchrow(select, 5)), ("gulls", 190, False))


@use
async def use_adabas_file(pool):
    tables = await pool.fetch("SELECT tablename FROM pg_tables WHERE schemaname = ANY($1::name[])", ["dba"])
    expect(STAFF_TABLES - {name for name, in tables}, set())
    oid = await pool.fetchval("SELECT $1::text::regclass::oid", "staff_lang")
    columns = await pool.fetch("SELECT attname, attidentity FROM pg_attribute WHERE attrelid = $1 AND attnum > $2 ORDER BY attnum", oid, 0)
    expect([row["attname"] for row in columns], ["isn", "lang_seqno", "lang"])
    expect(await pool.fetchval("SELECT array_agg(indkey[0]) FROM pg_index WHERE indrelid = $1 AND indisprimary", oid), [1])
    expect(await pool.execute("UPDATE staff SET badge = $1, hired = $2, grade = $3 WHERE isn = $4", uuid.UUID(int=1), date(2001, 2, 3), 4, 3), "UPDATE 1")
    row = await pool.fetchrow("""
        SELECT hired, grade, ARRAY(SELECT lang FROM staff_lang l WHERE l.isn = s.isn ORDER BY lang_seqno LIMIT 2)
        FROM staff s WHERE badge = $1""", uuid.UUID(int=1))
    expect(tuple(row), (date(2001, 2, 3), 4, ["ENG", "GER"]))
    async with pool.acquire() as conn, conn.transaction(readonly=True):
        expect(len([row async for row in conn.cursor("SELECT * FROM staff", prefetch=300)]), 1000)
        cursor = await conn.cursor("SELECT isn FROM staff ORDER BY isn")
        await cursor.forward(10)
        expect((await cursor.fetchrow())["isn"], 11)


async def pooled(step):
    async with asyncpg.create_pool(URL, min_size=1, max_size=3) as pool:
        await step(pool)


run(lambda step: asyncio.run(pooled(step)))

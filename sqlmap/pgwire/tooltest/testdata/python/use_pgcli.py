"""Drives pgcli below its prompt, which needs a terminal."""
from pgcli.completion_refresher import CompletionRefresher
from pgcli.main import PGCli
from pgcli.pgcompleter import PGCompleter
from prompt_toolkit.document import Document

from steps import URL, expect, going_on, migrate, run, use

cli = PGCli()
cli.connect_uri(URL)


def expect_output(command, *parts):
    with going_on(command):
        lines, query = cli._evaluate_command(command)
        output = "\n".join(lines)
        if not query.successful or not all(part in output for part in parts):
            raise AssertionError(output)


@migrate
def create():
    expect_output("""
        CREATE TYPE rig AS ENUM ('sloop', 'ketch');
        CREATE TABLE yard (id serial PRIMARY KEY, name text NOT NULL UNIQUE);
        CREATE TABLE boat (id uuid PRIMARY KEY, yard integer REFERENCES yard, rig rig, sails text[], papers jsonb, seal bytea,
            built timestamptz, took interval, price numeric(9,2) CHECK (price > 0));
        CREATE INDEX boat_built ON boat (built);
        CREATE VIEW sloops AS SELECT id FROM boat WHERE rig = 'sloop';
        ALTER TABLE dba.staff ADD nickname text""", "CREATE VIEW", "ALTER TABLE")
    expect_output("""INSERT INTO boat VALUES (gen_random_uuid(), NULL, 'ketch', '{jib,main}', '{"a":1}', '\\x00ff', now(), '36 hours', 5)""", "INSERT 0 1")


@migrate
@use
def describe():
    expect_output("SELECT * FROM boat", "ketch", "jib", '{"a": 1}', "\\x00ff", "5.00")
    expect_output(r"\d boat", "timestamp with time zone", "text[]", '"boat_pkey" PRIMARY KEY', "boat_built", "REFERENCES yard(id)", "boat_price_check")
    expect_output(r"\d+ yard", "nextval('yard_id_seq'::regclass)", "Referenced by")
    expect_output(r"\d+ sloops", "View definition")
    expect_output(r"\d+ staff_income", "numeric(9,2)", "REFERENCES staff(isn)")
    for command, part in {"d": "staff", "dt": "boat", "dv": "sloops", "di": "boat_built", "ds": "yard_id_seq", "dn": "dba", "dT": "rig",
                          "du": "dba", "l": "UTF8", "db": "pg_default"}.items():
        expect_output("\\" + command, part)
        expect_output("\\" + command + "+", part)
    for command in "df df+ dx dm dD dE ddp dF conninfo".split():
        expect_output("\\" + command)


@use
def complete():
    completer = PGCompleter(smart_completion=True)
    for name, refresh in CompletionRefresher.refreshers.items():
        with going_on(name):
            refresh(completer, cli.pgexecute)
    for text, wanted in {
        "SELECT * FROM staff_i": "staff_income",
        "SELECT * FROM boat WHERE pa": "papers",
        "SELECT * FROM staff JOIN ": "staff_lang ON staff_lang.isn = staff.isn",
        "SELECT NULL::ri": "rig",
    }.items():
        offers = [offer.text for offer in completer.get_completions(Document(text), None)]
        expect((text, any(offer.startswith(wanted) for offer in offers)), (text, True))


@use
def write_adabas_file():
    expect_output("UPDATE staff SET nickname = 'Tea' WHERE isn = 1 RETURNING surname, nickname", "CORWESBERG | Tea", "UPDATE 1")


run()

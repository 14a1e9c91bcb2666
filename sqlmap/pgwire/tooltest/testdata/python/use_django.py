import functools
import io
import uuid
from datetime import date, datetime, time, timedelta, timezone
from decimal import Decimal
from urllib.parse import parse_qsl, urlsplit

import django
from django.conf import settings

from steps import URL, expect, going_on, migrate, raises, run, use

address = urlsplit(URL)
settings.configure(
    SECRET_KEY="test", USE_TZ=True, TIME_ZONE="Europe/Oslo", DEFAULT_AUTO_FIELD="django.db.models.BigAutoField",
    PASSWORD_HASHERS=["django.contrib.auth.hashers.MD5PasswordHasher"],
    INSTALLED_APPS=["django.contrib." + app for app in "admin auth contenttypes sessions sites flatpages redirects postgres".split()] + ["harbour"],
    DATABASES={"default": {
        "ENGINE": "django.db.backends.postgresql", "HOST": address.hostname, "PORT": address.port, "NAME": address.path[1:],
        "USER": address.username, "PASSWORD": address.password, "OPTIONS": dict(parse_qsl(address.query))}})
django.setup()

from django.contrib.auth import authenticate
from django.contrib.auth.models import Permission, User
from django.contrib.postgres.aggregates import ArrayAgg, JSONBAgg, StringAgg
from django.contrib.sessions.backends.db import SessionStore
from django.core.management import call_command
from django.db import IntegrityError, connection, models, transaction
from django.db.migrations.loader import MigrationLoader
from django.db.models import Avg, Case, Count, Exists, F, OuterRef, StdDev, Sum, Value, When, Window, functions

TEXT = models.TextField()
VALUES = dict(
    at=datetime(2025, 3, 1, 23, 30, 0, 5, timezone.utc), day=date(2025, 3, 1), tide=time(4, 5), stay=timedelta(days=2, seconds=5),
    token=uuid.UUID(int=7), cargo={"tons": 12, "goods": ["tea"], "owner": None}, berths=[3, 1], flags=["a,b"], fee=Decimal("12.50"),
    draught=7.25, log="It's 100% ü", radio="192.0.2.1")


def command(*words):
    output = io.StringIO()
    call_command(*words, stdout=output, **({"skip_checks": True} if words[0] == "migrate" else {}))
    return output.getvalue()


@functools.cache
def models_after(migration):
    return MigrationLoader(None).project_state(("harbour", migration)).apps


def model(name, migration="0002_alter"):
    return models_after(migration).get_model("harbour", name)


@migrate
def migrate_own_apps():
    for app in "admin auth sessions flatpages redirects".split():
        command("migrate", app)
    user = User.objects.create_user("ada", password="secret")
    user.user_permissions.add(Permission.objects.get(codename="add_user"))
    expect(authenticate(username="ada", password="secret").get_all_permissions(), {"auth.add_user"})
    session = SessionStore()
    session["n"] = 1
    session.save()
    expect(SessionStore(session.session_key)["n"], 1)


@migrate
def migrate_forth_and_back():
    command("migrate", "harbour", "0001")
    kiel = model("Port", "0001_create").objects.create(name="Kiel", depth="12")
    model("Call", "0001_create").objects.create(port_id=kiel.id, seal=b"\x00\xff", **VALUES)
    for target in ("0002", "0001", "0002"):
        command("migrate", "harbour", target)
    expect(list(model("Port").objects.values_list("title", "depth", "open")), [("Kiel", 12, True)])
    command("migrate")
    expect("No migrations to apply" in command("migrate"), True)


@migrate
def write():
    Port, Call = model("Port"), model("Call")
    ports = Port.objects.bulk_create([Port(title="Oslo", depth=1), Port(title="Riga", depth=2)])
    Port.objects.bulk_create([Port(title="Oslo", depth=1)], ignore_conflicts=True)
    for port in ports:
        port.depth += 10
    Port.objects.bulk_update(ports, ["depth"])
    Port.objects.update_or_create(title="Oslo", defaults={"open": False})
    with raises(IntegrityError), transaction.atomic():
        Call.objects.create(port_id=999)
    with raises(IntegrityError):
        Port.objects.update(depth=F("depth") - 12)
    Call.objects.create(port=ports[1])
    ports[1].delete()
    expect(list(Port.objects.order_by("title").values_list("depth", "open")), [(12, True), (11, False)])
    with connection.cursor() as cursor:
        cursor.execute(command("sqlsequencereset", "auth", "--no-color"))
    expect(User.objects.create_user("bo").id, 2)


@migrate
@use
def query():
    Port, Call = model("Port"), model("Call")
    expect((Call.objects.values(*VALUES).get(), bytes(Call.objects.get().seal)), (VALUES, b"\x00\xff"))
    for lookup, value in dict(
            VALUES, at__date=date(2025, 3, 2), at__hour=0, at__week_day=1, at__iso_year=2025, at__time__lt=time(1), day__quarter=1,
            at__gt=F("at") - F("stay"), day__lt=F("day") + timedelta(days=1), log__icontains="S 100", log__iregex="^it", log__iexact="it's 100% ü",
            cargo__tons__gt=5, cargo__goods__0="tea", cargo__owner=None, cargo__contains={"tons": 12},
            cargo__has_any_keys=["tons", "x"], cargo__goods__0__startswith="t", cargo__tons__in=[12, 13], berths__contains=[1], berths__len=2, berths__0=3,
            berths__0_1=[3], flags__overlap=["a,b"], fee__range=(1, 20), radio__startswith="192.", port__title__in=["Kiel"]).items():
        with going_on(lookup):
            expect((lookup, Call.objects.filter(**{lookup: value}).count()), (lookup, 1))
    for expression, value in (
            (functions.TruncMonth("at"), datetime(2025, 2, 28, 23, tzinfo=timezone.utc)), (functions.Concat("port__title", Value("!"), output_field=TEXT), "Kiel!"),
            (functions.Cast("fee", models.IntegerField()), 13), (functions.StrIndex("log", Value("100")), 6), (F("at") - F("at"), timedelta()),
            (Case(When(at__lt=functions.Now(), then=1), default=0), 1), (Window(functions.Rank(), order_by=F("fee").desc(nulls_last=True)), 1),
            (Exists(Port.objects.filter(id=OuterRef("port"))), True), (Sum("stay"), VALUES["stay"]), (Avg("stay"), VALUES["stay"]), (StdDev("fee"), 0),
            (ArrayAgg("port__title", distinct=True), ["Kiel"]), (StringAgg("log", ",", ordering="id", output_field=TEXT), VALUES["log"]), (JSONBAgg("fee"), [12.5]),
            (functions.JSONObject(n="draught"), {"n": 7.25}), (functions.Mod("fee", 5), Decimal("2.5"))):
        with going_on(repr(expression)):
            expect(Call.objects.annotate(x=expression).get().x, value)
    expect([(p.title, p.n) for p in Port.objects.annotate(n=Count("call")).order_by("title").iterator()], [("Kiel", 1), ("Oslo", 0)])
    expect(Call.objects.distinct("port").count(), 1)
    expect(Call.objects.distinct().count(), 1)


@migrate
def escape_wildcards():
    """Django counts on the backslash of LIKE, which only mode POSTGRES has."""
    calls = model("Call").objects
    expect([calls.filter(log__contains=text).count() for text in ("100%", "1%", "1_0", F("log"))], [1, 0, 0, 1])


@migrate
def alter_adabas_file():
    with connection.schema_editor() as editor:
        field = models.BooleanField(default=False, db_index=True)
        field.set_attributes_from_name("retired")
        meta = type("Meta", (), {"app_label": "harbour", "db_table": "staff"})
        editor.add_field(type("OldStaff", (models.Model,), {"Meta": meta, "__module__": __name__}), field)


@use
def inspect():
    source = command("inspectdb", "--include-views")
    expect([line for line in source.splitlines() if "Unable to inspect" in line or "The error was" in line], [])
    expect([line for line in (
        "class AuthUser(", "username = models.CharField(unique=True, max_length=150)", "id = models.BigAutoField(primary_key=True)",
        "port = models.ForeignKey(HarbourPort, models.DO_NOTHING)", "unique_together = (('app_label', 'model'),)",
        "cargo = models.JSONField(", "stay = models.DurationField(", "token = models.UUIDField(", "radio = models.GenericIPAddressField(",
        "class StaffIncome(", "isn = models.OneToOneField(Staff, models.DO_NOTHING, db_column='isn', primary_key=True)",
        "salary = models.DecimalField(max_digits=9, decimal_places=2, blank=True, null=True)") if line not in source], [])


@use
def use_adabas_file():
    names = {"__name__": "harbour.models"}
    exec(command("inspectdb", "staff", "staff_income"), names)
    Staff = names["Staff"]
    with transaction.atomic():
        thea = Staff.objects.select_for_update().get(staff_id="10000000")
        thea.retired, thea.city = True, "KIEL"
        thea.save()
    retired = Staff.objects.filter(retired=True, birth__year=1959).annotate(pay=Sum("staffincome__salary"))
    expect([(s.city, s.pay) for s in retired], [("KIEL", 56366)])
    expect(Staff.objects.filter(retired=False).count(), 999)


run()

from django.contrib.postgres.fields import ArrayField
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [("harbour", "0001_create")]
    operations = [
        migrations.RenameField("Port", "name", "title"),
        migrations.AlterField("Port", "id", models.BigAutoField(primary_key=True)),
        migrations.AlterField("Port", "title", models.TextField(unique=True)),
        migrations.AlterField("Port", "depth", models.PositiveSmallIntegerField()),
        migrations.AddField("Port", "open", models.BooleanField(default=True)),
        migrations.AddField("Port", "twins", models.ManyToManyField("Port")),
        migrations.AddField("Call", "extra", models.JSONField(default=dict)),
        migrations.AddField("Call", "crew", ArrayField(models.TextField(), default=list)),
        migrations.AlterField("Call", "fee", models.DecimalField(max_digits=12, decimal_places=3, default=0)),
        migrations.AlterField("Call", "flags", ArrayField(models.CharField(max_length=20), default=list)),
        migrations.AlterUniqueTogether("Call", {("port", "day")}),
        migrations.AddIndex("Call", models.Index(fields=["-day", "tide"], name="call_day")),
        migrations.AddConstraint("Call", models.CheckConstraint(check=models.Q(fee__gte=0), name="fee_paid")),
        migrations.AddConstraint("Call", models.UniqueConstraint(fields=["port"], condition=models.Q(at=None), name="one_due")),
        migrations.AlterModelTable("Call", "harbour_visit"),
    ]

from django.contrib.postgres.fields import ArrayField
from django.db import migrations, models


class Migration(migrations.Migration):
    operations = [
        migrations.CreateModel("Port", [
            ("id", models.AutoField(primary_key=True)),
            ("name", models.CharField(max_length=20, unique=True)),
            ("depth", models.CharField(max_length=5)),
        ]),
        migrations.CreateModel("Call", [
            ("id", models.BigAutoField(primary_key=True)),
            ("port", models.ForeignKey("Port", models.CASCADE)),
            ("at", models.DateTimeField(null=True, db_index=True)),
            ("day", models.DateField(null=True)),
            ("tide", models.TimeField(null=True)),
            ("stay", models.DurationField(null=True)),
            ("token", models.UUIDField(null=True, unique=True)),
            ("cargo", models.JSONField(null=True)),
            ("seal", models.BinaryField(null=True)),
            ("berths", ArrayField(models.IntegerField(), null=True)),
            ("flags", ArrayField(models.CharField(max_length=5), default=list)),
            ("fee", models.DecimalField(max_digits=7, decimal_places=2, null=True)),
            ("draught", models.FloatField(null=True)),
            ("log", models.TextField(db_index=True)),
            ("radio", models.GenericIPAddressField(null=True)),
        ]),
    ]

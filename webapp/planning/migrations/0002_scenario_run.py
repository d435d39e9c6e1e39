import django.db.models.deletion
from django.db import migrations, models


def rename_jobs(old: str, new: str) -> migrations.RunSQL:
    statement = "UPDATE jobs_job SET kind = '{}' WHERE kind = '{}'"
    return migrations.RunSQL(statement.format(new, old), statement.format(old, new))


class Migration(migrations.Migration):
    dependencies = [("planning", "0001_initial")]

    operations = [
        migrations.RenameModel("Trial", "ScenarioRun"),
        migrations.AlterField(
            model_name="scenariorun",
            name="record",
            field=models.OneToOneField(
                blank=True,
                null=True,
                on_delete=django.db.models.deletion.CASCADE,
                related_name="scenario_run",
                to="measurements.storedrecord",
            ),
        ),
        rename_jobs("planning.trial", "planning.scenario"),
    ]

"""A Job row holds the state, progress, heartbeat and cancel flag of one piece of long work."""

from django.conf import settings
from django.db import models
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.models import Network


class Job(models.Model):
    class State(models.TextChoices):
        QUEUED = "queued", _("Waiting to start")
        RUNNING = "running", _("Running")
        DONE = "done", _("Done")
        FAILED = "failed", _("Failed")
        CANCELLED = "cancelled", _("Cancelled")

    ACTIVE = (State.QUEUED, State.RUNNING)

    network = models.ForeignKey(Network, models.CASCADE, related_name="jobs")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.SET_NULL, null=True, related_name="+")
    kind = models.CharField(max_length=30)
    title = models.CharField(max_length=200)
    arguments = models.JSONField(default=dict)
    language = models.CharField(max_length=10)
    origin_url = models.CharField(max_length=300)
    """The user goes back to this page if the job fails."""

    state = models.CharField(max_length=10, choices=State.choices, default=State.QUEUED)
    progress = models.FloatField(default=0)
    stage = models.CharField(max_length=200, blank=True)
    cancel_requested = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    heartbeat_at = models.DateTimeField(null=True)
    ended_at = models.DateTimeField(null=True)
    retries = models.PositiveSmallIntegerField(default=0)
    """A process acts on the row only while this is the value with which it started."""

    message = models.TextField(blank=True)
    details = models.JSONField(default=list)
    offers = models.JSONField(default=list)
    """If the request was refused, these nearby ones can be met."""
    result_url = models.CharField(max_length=300, blank=True)
    """The address is stored with the result itself, so possibly before the end; see `storing`."""

    class Meta:
        ordering = ["-pk"]
        indexes = [models.Index(fields=["state"], name="job_state")]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return self.network.url("job", self.pk)

    @property
    def is_active(self) -> bool:
        return self.state in self.ACTIVE

    @property
    def percent(self) -> int:
        return round(100 * self.progress)


class SharedWork(models.Model):
    """A running job shares out this computation; see `sharing`."""

    job = models.ForeignKey(Job, models.CASCADE, null=True, related_name="+")
    """A command has none."""
    function = models.CharField(max_length=200)
    created_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.function


class Piece(models.Model):
    """What every chunk needs is stored in pieces, each small enough for one statement."""

    work = models.ForeignKey(SharedWork, models.CASCADE, related_name="pieces")
    content = models.BinaryField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{len(self.content)} bytes"


class Chunk(models.Model):
    work = models.ForeignKey(SharedWork, models.CASCADE, related_name="chunks")
    arguments = models.JSONField()
    is_claimed = models.BooleanField(default=False)
    result = models.BinaryField(null=True)

    def __str__(self) -> str:
        return str(self.arguments)


class ExportFile(models.Model):
    """A job built this paper or workbook, which is kept for a day."""

    job = models.OneToOneField(Job, models.CASCADE, related_name="file")
    content_type = models.CharField(max_length=200)
    disposition = models.CharField(max_length=1000)
    content = models.BinaryField()

    def __str__(self) -> str:
        return str(self.job)

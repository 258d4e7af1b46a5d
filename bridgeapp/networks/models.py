"""These models store a network of structures, its members and its invitations."""

from django.conf import settings
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from bridgeapp.networks.roles import Role
from bridgeapp.ui.units import Units


def default_handback_year() -> int:
    return max(2035, timezone.localdate().year + 2)


class Network(models.Model):
    slug = models.SlugField(max_length=100, unique=True)
    name = models.CharField(_("name"), max_length=100)
    currency = models.CharField(_("currency"), max_length=3, blank=True)
    handback_year = models.PositiveSmallIntegerField(
        _("handback year"),
        default=default_handback_year,
        validators=[MinValueValidator(2000), MaxValueValidator(2100)],
        help_text=_("The end of the concession, or simply how far ahead to look."),
    )
    unit_system = models.CharField(
        _("units"),
        max_length=10,
        choices=Units.choices,
        default=Units.METRIC,
        help_text=_("Strategies, studies and chloride stay metric, as do the inventory's exports."),
    )
    is_generated = models.BooleanField(default=False)
    road_lines = models.JSONField(null=True, blank=True)
    """This GeoJSON is drawn under the structures on maps."""
    data_version = models.PositiveIntegerField(default=0)
    settings_version = models.PositiveIntegerField(default=0)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return self.url("overview")

    @property
    def units(self) -> Units:
        return Units(self.unit_system)

    @property
    def state(self) -> str:
        """This key names the network's inventory as it now stands, for caches."""
        return f"{self.pk}-{self.created_at.timestamp()}-{self.data_version}"

    def url(self, route: str, *args: object) -> str:
        return reverse(route, args=[self.slug, *args])


class Membership(models.Model):
    network = models.ForeignKey(Network, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="memberships")
    role = models.CharField(_("role"), max_length=20, choices=Role.choices)
    invited_as = models.CharField(max_length=100, blank=True)
    """Members choose their user names, so the list also gives the name that was invited."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["network", "user"], name="one_role_each")]

    def __str__(self) -> str:
        return f"{self.user} ({self.get_role_display()})"


class Invitation(models.Model):
    """An invitation offers a role.

    It opens no account, so its sender gains nothing by keeping it.
    """

    network = models.ForeignKey(Network, models.CASCADE, related_name="invitations")
    name = models.CharField(_("name"), max_length=100)
    email = models.EmailField(_("e-mail address"), blank=True)
    role = models.CharField(_("role"), max_length=20, choices=Role.choices)
    token_digest = models.CharField(max_length=64, unique=True)
    is_mailed = models.BooleanField(default=False)
    """A mailed link went to the address alone, so that holding the link proves the address."""
    invited_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.CASCADE, related_name="+")
    expires_at = models.DateTimeField()

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at <= timezone.now()

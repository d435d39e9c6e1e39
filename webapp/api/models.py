import hashlib
import secrets
import uuid
from datetime import timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone

from webapp.accounts.models import User

PREFIX = "swt_"  # lets people, and scanners of leaked secrets, recognise one
USE_RECORDED_EVERY = timedelta(minutes=1)


def digest_of(secret: str) -> str:
    """The secret is 256 random bits, so a fast hash is as safe as a slow one."""
    return hashlib.sha256(secret.encode()).hexdigest()


class Token(models.Model):
    """Lets a script act as its user. Only a hash is kept; deleting the row revokes it."""

    id = models.UUIDField(primary_key=True, default=uuid.uuid4, editable=False)
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, on_delete=models.CASCADE, related_name="tokens"
    )
    name = models.CharField(
        max_length=100, help_text="What will use it, such as “Nightly screening”."
    )
    read_only = models.BooleanField(default=False, help_text="It can fetch, but change nothing.")
    digest = models.CharField(max_length=64, unique=True, editable=False)
    hint = models.CharField(max_length=8, editable=False, help_text="How the secret begins.")
    created_at = models.DateTimeField(auto_now_add=True)
    last_used_at = models.DateTimeField(null=True, editable=False)

    class Meta:
        ordering = ["-created_at"]

    def __str__(self) -> str:
        return self.name

    def note_use(self) -> None:
        now = timezone.now()
        if self.last_used_at is None or now - self.last_used_at > USE_RECORDED_EVERY:
            Token.objects.filter(pk=self.pk).update(last_used_at=now)


def issue_token(user: User, name: str, read_only: bool = False) -> str:
    """The new token's secret, which cannot be had again."""
    secret = PREFIX + secrets.token_urlsafe(32)
    user.tokens.create(name=name, read_only=read_only, digest=digest_of(secret), hint=secret[:8])
    return secret

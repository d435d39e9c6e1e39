from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.models import PermissionsMixin
from django.db import models
from django.utils import timezone


class UserManager(BaseUserManager["User"]):
    def create_user(self, email: str, password: str | None = None, **fields: Any) -> "User":
        user = self.model(email=email.lower(), **fields)
        user.set_password(password)
        user.save(using=self._db)
        return user

    def create_superuser(self, email: str, password: str | None = None) -> "User":
        return self.create_user(email, password, is_staff=True, is_superuser=True)


class User(AbstractBaseUser, PermissionsMixin):
    """A person, known by an e-mail address."""

    email = models.EmailField("e-mail address", unique=True)
    is_active = models.BooleanField(default=True, help_text="Untick to bar this user.")
    is_staff = models.BooleanField(default=False, help_text="May open this admin site.")
    date_joined = models.DateTimeField(default=timezone.now)
    storage_limit_mb = models.PositiveIntegerField(
        "storage limit (MB)", null=True, blank=True, help_text="Empty for the server's default."
    )

    objects: ClassVar[UserManager] = UserManager()

    USERNAME_FIELD = "email"

    def clean(self) -> None:
        super().clean()
        self.email = self.email.lower()  # as the sign-in page looks it up

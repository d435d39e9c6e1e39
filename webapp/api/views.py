"""The page on which users make and revoke their tokens."""

from uuid import UUID

from django import forms
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from webapp.api.models import Token, issue_token
from webapp.workspaces.pages import MemberRequest


class TokenForm(forms.ModelForm):
    class Meta:
        model = Token
        fields = ["name", "read_only"]


@login_required
@never_cache
def tokens(request: MemberRequest) -> HttpResponse:
    form, secret = TokenForm(request.POST if request.method == "POST" else None), None
    if form.is_valid():
        # No redirect: the secret would have to be stored on the way.
        form, secret = TokenForm(), issue_token(request.user, **form.cleaned_data)
    context = {"form": form, "secret": secret, "tokens": request.user.tokens.all()}
    return render(request, "api/tokens.html", context)


@login_required
@require_POST
def revoke_token(request: MemberRequest, pk: UUID) -> HttpResponse:
    token = get_object_or_404(request.user.tokens, pk=pk)
    token.delete()
    messages.success(request, f"The token “{token}” no longer works.")
    return redirect("api-tokens")

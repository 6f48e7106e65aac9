"""`growthlab serve`: Panel's server, with a login that works as it stands."""

import argparse
import os
import secrets
import threading
from pathlib import Path
from typing import Any

from bokeh.settings import settings
from panel.auth import BasicAuthProvider, BasicLoginHandler
from panel.command import transform_cmds
from panel.command.serve import Serve
from panel.config import config

from growthlab import components
from growthlab.assets import FOLDER as ASSETS
from growthlab.solvers.batch.workers import SAFE_IMPORTS, end_with_parent
from growthlab.solvers.errors import InputError

_LOGIN_PAGE = str(ASSETS / "login.html")  # Panel's own loads pictures from the internet


def serve(flags: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="growthlab serve")
    server = _Server(parser=parser)
    app = Path(components.__file__).with_name("app.py")
    given = parser.parse_args([str(app), *transform_cmds(flags)])
    os.environ.update(SAFE_IMPORTS)
    _end_forks_with_parent()
    if given.num_procs == 1:  # a thread would not survive a fork
        threading.Thread(target=_warm_up, daemon=True).start()
    try:
        server.invoke(given)
    except (OSError, RuntimeError, ValueError) as error:
        raise InputError(f"Cannot serve: {error}") from None


def _warm_up() -> None:
    """Do what the first page would wait for, before anyone asks."""
    from growthlab.components.server import process

    process.prepare()
    from growthlab.components.page.dashboard import load_figures

    load_figures()


def _end_forks_with_parent() -> None:
    """The processes of --num-procs would otherwise keep the port after the first had ended."""
    if hasattr(os, "register_at_fork"):
        forking: dict[str, int] = {}
        os.register_at_fork(
            before=lambda: forking.update(parent=os.getpid()),
            after_in_child=lambda: end_with_parent(forking["parent"]),
        )


class _Server(Serve):
    def customize_kwargs(self, args: argparse.Namespace, server_kwargs: Any) -> dict[str, Any]:
        kwargs = super().customize_kwargs(args, server_kwargs)
        if not config.basic_auth or config.oauth_provider:
            return kwargs
        if str(config.basic_auth).endswith(".json") and not os.path.isfile(config.basic_auth):
            # Panel would take the file's name for the password.
            raise InputError(f"there is no file of passwords at {config.basic_auth}.")
        # Made before --num-procs forks, so that every process accepts the same logins.
        config.cookie_secret = kwargs["cookie_secret"] = (
            config.cookie_secret or settings.cookie_secret() or secrets.token_urlsafe(32)
        )
        if not (args.basic_login_template or args.auth_template):
            usual = kwargs["auth_provider"]
            kwargs["auth_provider"] = _Login(
                login_endpoint=usual.login_url,
                logout_endpoint=usual.logout_url,
                login_template=_LOGIN_PAGE,
                logout_template=args.logout_template or _LOGIN_PAGE,
                guest_endpoints=config.oauth_guest_endpoints,
            )
        return kwargs


class _Login(BasicAuthProvider):
    """A link's query stays in the address during login. Panel's cookie holds only 4 KB of it."""

    get_login_url: Any = None

    def __init__(self, **pages: Any) -> None:
        super().__init__(**pages)  # which refuses this function beside a login handler
        self.get_login_url = lambda handler: f"{self.login_url}?{handler.request.query}"

    @property
    def login_handler(self) -> type:
        _LoginHandler._login_template = self._login_template
        return _LoginHandler


class _LoginHandler(BasicLoginHandler):
    def get(self) -> None:
        self.write(self._login_template.render())

    def post(self) -> None:
        name, password = (self.get_body_argument(key, "") for key in ("username", "password"))
        if name and self._validate(name, password):
            self.set_current_user(name)
            self.redirect(f"app?{self.request.query}".removesuffix("?"), status=303)
        else:
            self.write(self._login_template.render(refused=True))

"""Server settings shared by `creditlab`, `creditlab lab` and Binder."""

from typing import Any

TEMPLATE = "creditlab"
IDLE_SECONDS = 600

# Tornado drops a larger message without a word, and its own limit is 10 MiB.
TORNADO_SETTINGS = {"websocket_max_message_size": 64 * 2**20}


def jupyter_settings() -> dict[str, Any]:
    """For a Jupyter server, in the form of `jupyter_server_config.json`."""
    return {
        "ServerApp": {"tornado_settings": TORNADO_SETTINGS},
        "VoilaConfiguration": {"template": TEMPLATE},
    }

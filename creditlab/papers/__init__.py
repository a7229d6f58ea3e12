"""One module a paper: published figures beside ours."""

"""`python -m xdm_lsp`, the same as the `xdm-lsp` command."""

from xdm_lsp.cli.main import main

raise SystemExit(main())

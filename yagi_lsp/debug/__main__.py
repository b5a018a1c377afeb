from yagi_lsp.debug.main import main

raise SystemExit(main())

from yagi_lsp.main import main

raise SystemExit(main())

"""The formatter. `concrete` pairs the tree with its tokens, `style` says where lines may break, `page` breaks them."""

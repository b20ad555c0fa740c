study: {}

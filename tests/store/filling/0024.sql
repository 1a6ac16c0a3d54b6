UPDATE origins SET tag_patterns = '["v*"]';

[(keyframes_statement) (media_statement) (rule_set)] @fold

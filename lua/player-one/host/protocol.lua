--- The version of the RPC messages. A host serves this shim only if it was built with the same number.
--- Raise it when an earlier host or shim would misread the messages, or a built-in theme needs a newer host.
--- A new message alone does not need it: an earlier host still plays sounds, and answers that message with an error.
return 6

# Encoders train as conf/embedder.yaml says.
{}

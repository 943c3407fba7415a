package org.shardproof.simulation.ambient;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.shardproof.client.http.Transport;

/** The product's HTTP clients, for woven code. They open no socket and look up no name. */
public final class Http {
    private static volatile @Nullable Transport network;

    private Http() {}

    /** Until the next call. */
    public static void sendThrough(Transport simulated) {
        network = simulated;
    }

    public static Transport.Reply send(Transport.Exchange exchange) {
        return Objects.requireNonNull(network).send(exchange);
    }
}

package org.shardproof.cli.context;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Base64;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.shardproof.cli.home.Contact;
import org.shardproof.core.io.Json;
import org.shardproof.core.marker.AuthTicket;

/**
 * A read with a ticket, from a network that is not the home's. Nothing of it is stored. The ticket names the network in one
 * more field of its JSON, which nodes and other clients ignore.
 */
public record Visit(Contact network, AuthTicket ticket) {
    private record Addressed(@Nullable Contact network) {}

    /** The ticket with that network in it. */
    public static String addressed(String ticket, Contact network) {
        int end = endOfJson(ticket);
        ObjectNode fields = (ObjectNode) Json.tree(AuthTicket.parse(ticket.substring(0, end)));
        fields.set("network", Json.tree(network));
        return Base64.getEncoder().encodeToString(Json.bytes(fields)) + ticket.substring(end);
    }

    /** Empty if the ticket names no network. */
    static Optional<Visit> of(String ticket) {
        String text = ticket.strip();
        boolean plain = text.startsWith("{");
        String first = plain ? text : text.substring(0, endOfJson(text)).replaceAll("\\s", "");
        AuthTicket parsed = AuthTicket.parse(first);
        byte[] json = plain ? first.getBytes(UTF_8) : Base64.getDecoder().decode(first);
        return Optional.ofNullable(Json.parse(json, Addressed.class).network())
                .map(network -> new Visit(network, parsed));
    }

    /** Such a network need not learn who reads. */
    boolean isForAnyone() {
        return ticket.clientId().isEmpty();
    }

    private static int endOfJson(String ticket) {
        return ticket.contains(".") ? ticket.indexOf('.') : ticket.length();
    }
}

package org.shardproof.web.monitoring;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.ApplicationScoped;
import java.util.List;
import org.eclipse.microprofile.health.HealthCheck;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.eclipse.microprofile.health.HealthCheckResponseBuilder;
import org.eclipse.microprofile.health.Readiness;
import org.shardproof.core.erasure.ReedSolomon;
import org.shardproof.core.ledger.node.NodeHealth;
import org.shardproof.host.HostedNodes;
import org.shardproof.host.NodeHost;

/** The server is ready while every node that it hosts is up. */
@Readiness
@ApplicationScoped
public class NodesHealthCheck implements HealthCheck {
    @EJB
    private NodeHost host;

    @Override
    public HealthCheckResponse call() {
        HostedNodes nodes = host.nodes();
        List<NodeHealth> all = nodes.all().stream()
                .map(node -> nodes.health(node.context().name()))
                .toList();
        HealthCheckResponseBuilder response =
                HealthCheckResponse.named("nodes").status(all.stream().allMatch(NodeHealth::up));
        all.forEach(node -> response.withData(node.name(), node.up() ? "up" : node.problem()));
        return response.withData("coding kernel", ReedSolomon.kernel()).build();
    }
}

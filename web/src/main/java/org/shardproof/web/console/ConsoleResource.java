package org.shardproof.web.console;

import jakarta.ejb.EJB;
import jakarta.enterprise.context.RequestScoped;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.ws.rs.DefaultValue;
import jakarta.ws.rs.GET;
import jakarta.ws.rs.POST;
import jakarta.ws.rs.Path;
import jakarta.ws.rs.PathParam;
import jakarta.ws.rs.QueryParam;
import jakarta.ws.rs.core.Context;
import jakarta.ws.rs.core.MediaType;
import jakarta.ws.rs.core.Response;
import jakarta.ws.rs.core.UriInfo;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.shardproof.blobber.Blobber;
import org.shardproof.blobber.repair.RebuildScheduler;
import org.shardproof.blobber.scrub.ScrubScheduler;
import org.shardproof.client.node.NodeAdmin;
import org.shardproof.client.node.NodeClients;
import org.shardproof.core.ErrorCode;
import org.shardproof.core.ShardproofException;
import org.shardproof.core.blobber.BlobberReplies;
import org.shardproof.core.id.NodeId;
import org.shardproof.core.io.Json;
import org.shardproof.core.ledger.node.NodeInfo;
import org.shardproof.core.ledger.node.WaitingNodes;
import org.shardproof.core.ledger.transaction.Input;
import org.shardproof.host.HostedNodes;
import org.shardproof.host.NodeHost;
import org.shardproof.ledger.Ledger;
import org.shardproof.web.auth.Allow;
import org.shardproof.web.auth.Caller;
import org.shardproof.web.route.RequestLimits;

/** What the console's pages read and do. It asks the ledger over HTTP like any node, so it works on every host. */
@Path("/console/api")
@RequestScoped
public class ConsoleResource {
    /** A page gives up on a request after 15 seconds. */
    private static final Duration REGISTRATION_PATIENCE = Duration.ofSeconds(8);

    @EJB
    private NodeHost host;

    @Context
    private HttpServletRequest request;

    @GET
    @Path("host")
    @Allow(Caller.CONSOLE_USER)
    public Response host() {
        return json(Json.bytes(HostView.of(nodes())));
    }

    @GET
    @Path("jobs")
    @Allow(Caller.CONSOLE_USER)
    public Response jobs() {
        return json(Json.bytes(HostView.jobsOf(nodes())));
    }

    @GET
    @Path("ledger/overview/entries")
    @Allow(Caller.CONSOLE_USER)
    @RequestLimits(replyBytes = RequestLimits.PAGE_BYTES)
    public Response entries(@Context UriInfo uri) {
        return ledger("overview/entries", uri);
    }

    @GET
    @Path("ledger/{read: (overview/)?[A-Za-z]+}")
    @Allow(Caller.CONSOLE_USER)
    public Response ledger(@PathParam("read") String read, @Context UriInfo uri) {
        Map<String, String> query = new HashMap<>();
        uri.getQueryParameters().keySet().stream()
                .filter(name -> name.matches("[a-z_]+"))
                .forEach(name -> query.put(name, uri.getQueryParameters().getFirst(name)));
        return json(nodes().clients().ledger().relay(read, query));
    }

    @GET
    @Path("timing")
    @Allow(Caller.CONSOLE_USER)
    public Response timing(
            @QueryParam("blobber") @DefaultValue("") String blobber,
            @QueryParam("challenge") @DefaultValue("") String challenge) {
        return json(Json.bytes(
                new BlobberReplies.Timings(nodes().clients().timing(registeredNode(blobber), challenge).stream()
                        .toList())));
    }

    @GET
    @Path("progress")
    @Allow(Caller.CONSOLE_USER)
    public Response progress(
            @QueryParam("blobber") @DefaultValue("") String blobber,
            @QueryParam("repair") @DefaultValue("") String repair) {
        return json(
                Json.bytes(nodes().clients().progress(registeredNode(blobber).party(), repair)));
    }

    @POST
    @Path("jobs/{blobber}/scrub/{action: stop|restart}")
    @Allow(Caller.CONSOLE_USER)
    public Response scrub(@PathParam("blobber") String blobber, @PathParam("action") String action) {
        ScrubScheduler scrubs = nodes().running(blobber, Blobber.class).scrubs();
        return perform(action.equals("stop") ? scrubs::pause : scrubs::start);
    }

    @POST
    @Path("jobs/{blobber}/rebuild/{repair}/{action: stop|restart}")
    @Allow(Caller.CONSOLE_USER)
    public Response rebuild(
            @PathParam("blobber") String blobber,
            @PathParam("repair") String repair,
            @PathParam("action") String action) {
        RebuildScheduler rebuilds = nodes().running(blobber, Blobber.class).rebuilds();
        return perform(action.equals("stop") ? () -> rebuilds.pause(repair) : () -> rebuilds.resume(repair));
    }

    /** Empty on any other server than the ledger's. */
    @GET
    @Path("waiting")
    @Allow(Caller.CONSOLE_USER)
    public Response waiting() {
        return json(Json.bytes(waitingNodes()));
    }

    @POST
    @Path("waiting/{id}/{role: blobber|validator}/admit")
    @Allow(Caller.CONSOLE_USER)
    public Response admit(@PathParam("id") String id, @PathParam("role") String role) {
        return perform(() -> {
            WaitingNodes.Node node = waitingNodes().nodes().stream()
                    .filter(found ->
                            found.id().hex().equals(id) && found.role().wire().equals(role))
                    .findFirst()
                    .orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, "that node no longer waits"));
            NodeClients operator = nodes().operatorClients();
            operator.ledger().execute(new Input.AdmitNode(node.id(), node.role()));
            new NodeAdmin(operator).stakeOnceRegistered(node.id(), REGISTRATION_PATIENCE);
        });
    }

    @POST
    @Path("logout")
    @Allow(Caller.CONSOLE_USER)
    public Response logOut() {
        return perform(request.getSession()::invalidate);
    }

    /** Guards against request forgery: a page of another site can set a header only after a CORS preflight, which is never granted. */
    private Response perform(Runnable action) {
        ShardproofException.require(
                request.getHeader("X-Requested-By") != null,
                ErrorCode.INVALID_OPERATION,
                "only the console's own pages can do that");
        action.run();
        return Response.noContent().build();
    }

    private HostedNodes nodes() {
        return host.nodes();
    }

    private WaitingNodes waitingNodes() {
        return nodes().all().stream()
                .filter(Ledger.class::isInstance)
                .map(ledger -> ((Ledger) ledger).overview().waiting())
                .findFirst()
                .orElse(new WaitingNodes(List.of(), false));
    }

    private NodeInfo registeredNode(String id) {
        return nodes().clients().ledger().nodes().stream()
                .filter(node -> node.id().equals(new NodeId(id)))
                .findFirst()
                .orElseThrow(() -> new ShardproofException(ErrorCode.NOT_FOUND, "no such node"));
    }

    private static Response json(byte[] body) {
        return Response.ok(body, MediaType.APPLICATION_JSON_TYPE)
                .header("Cache-Control", "no-store")
                .header("X-Content-Type-Options", "nosniff")
                .build();
    }
}

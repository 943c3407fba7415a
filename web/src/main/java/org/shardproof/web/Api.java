package org.shardproof.web;

import jakarta.ws.rs.ApplicationPath;
import jakarta.ws.rs.core.Application;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.eclipse.microprofile.openapi.annotations.OpenAPIDefinition;
import org.eclipse.microprofile.openapi.annotations.info.Info;
import org.shardproof.core.auth.Headers;
import org.shardproof.web.auth.AuthenticationFilter;
import org.shardproof.web.blobber.AuditResource;
import org.shardproof.web.blobber.BackupResource;
import org.shardproof.web.blobber.CommitResource;
import org.shardproof.web.blobber.DownloadResource;
import org.shardproof.web.blobber.EditResource;
import org.shardproof.web.blobber.EvidenceResource;
import org.shardproof.web.blobber.ListingResource;
import org.shardproof.web.blobber.RebuildResource;
import org.shardproof.web.blobber.ShareResource;
import org.shardproof.web.blobber.SlotResource;
import org.shardproof.web.blobber.UploadResource;
import org.shardproof.web.blobber.VerifyResource;
import org.shardproof.web.console.ConsoleResource;
import org.shardproof.web.console.PageResource;
import org.shardproof.web.host.HostResource;
import org.shardproof.web.host.MaintenanceResource;
import org.shardproof.web.ledger.ChainResource;
import org.shardproof.web.ledger.ChallengeResource;
import org.shardproof.web.ledger.ContractResource;
import org.shardproof.web.ledger.InvitationResource;
import org.shardproof.web.ledger.NetworkResource;
import org.shardproof.web.ledger.OverviewResource;
import org.shardproof.web.ledger.RecordResource;
import org.shardproof.web.ledger.ZusContractResource;
import org.shardproof.web.provider.ErrorMapper;
import org.shardproof.web.provider.FormReader;
import org.shardproof.web.provider.JsonReader;
import org.shardproof.web.provider.JsonWriter;
import org.shardproof.web.provider.ParameterFilter;
import org.shardproof.web.route.RouteTable;
import org.shardproof.web.validator.ValidatorResource;

/** Each node's routes lie below {@code /nodes/NAME}. Only the classes that are listed here are served. */
@ApplicationPath("/")
@OpenAPIDefinition(
        info =
                @Info(
                        title = "Shardproof",
                        version = "1",
                        description = "A signed request carries the headers "
                                + Headers.CLIENT_ID + ", " + Headers.CLIENT_KEY + ", " + Headers.TIME + ", "
                                + Headers.NONCE + ", "
                                + Headers.PARAMETERS + " and " + Headers.SIGNATURE
                                + ". The manual's protocol page says how they are made."))
public class Api extends Application {
    private static final List<Class<?>> RESOURCES = List.of(
            HostResource.class,
            MaintenanceResource.class,
            NetworkResource.class,
            ChainResource.class,
            ContractResource.class,
            ZusContractResource.class,
            ChallengeResource.class,
            RecordResource.class,
            OverviewResource.class,
            InvitationResource.class,
            UploadResource.class,
            VerifyResource.class,
            EditResource.class,
            CommitResource.class,
            ListingResource.class,
            DownloadResource.class,
            ShareResource.class,
            SlotResource.class,
            AuditResource.class,
            RebuildResource.class,
            BackupResource.class,
            EvidenceResource.class,
            ValidatorResource.class,
            PageResource.class,
            ConsoleResource.class);

    private static final List<Class<?>> PROVIDERS = List.of(
            AuthenticationFilter.class,
            ParameterFilter.class,
            FormReader.class,
            JsonReader.class,
            JsonWriter.class,
            ErrorMapper.class);

    public static final RouteTable ROUTES = new RouteTable(RESOURCES);

    @Override
    public Set<Class<?>> getClasses() {
        return Stream.concat(RESOURCES.stream(), PROVIDERS.stream()).collect(Collectors.toSet());
    }

    /** Jersey would answer OPTIONS with a description that names its version and Payara's patch. */
    @Override
    public Map<String, Object> getProperties() {
        return Map.of("jersey.config.server.wadl.disableWadl", true);
    }
}

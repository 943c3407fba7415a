package org.shardproof.web;

import jakarta.ws.rs.ApplicationPath;
import jakarta.ws.rs.core.Application;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.shardproof.web.console.ConsoleResource;
import org.shardproof.web.console.PageResource;

/** Each node's routes lie below {@code /nodes/NAME}. Only what is listed here is served, so OpenAPI misses none. */
@ApplicationPath("/")
public class Api extends Application {
    static final List<Class<?>> ROUTES = List.of(
            HostResource.class,
            MaintenanceResource.class,
            NetworkResource.class,
            ChainResource.class,
            ContractResource.class,
            OverviewResource.class,
            BlobberWriteResource.class,
            BlobberReadResource.class,
            BlobberRecordResource.class,
            AvailabilityResource.class,
            SamplingResource.class,
            ValidatorResource.class);

    @Override
    public Set<Class<?>> getClasses() {
        return Stream.concat(ROUTES.stream(), Stream.of(ErrorMapper.class, PageResource.class, ConsoleResource.class))
                .collect(Collectors.toSet());
    }

    /** Jersey would answer OPTIONS with a description that names its version and Payara's patch. */
    @Override
    public Map<String, Object> getProperties() {
        return Map.of("jersey.config.server.wadl.disableWadl", true);
    }
}

jxtp_layer(values values)
jxtp_installable(values internal_values)
target_link_libraries(jxtp_values PRIVATE Boost::headers fmt::fmt)

# Apart from the other values, so that a user of the engine alone needs no Boost.JSON.
jxtp_layer(json values/json)
jxtp_installable(json internal_json)
target_link_libraries(jxtp_json PUBLIC jxtp_values PRIVATE Boost::json fmt::fmt)

jxtp_layer(matching .)
jxtp_installable(matching internal_matching)
target_link_libraries(jxtp_matching PUBLIC jxtp_values PRIVATE Boost::headers fmt::fmt)

jxtp_public_library(matching)
target_link_libraries(jxtp_public_matching PRIVATE jxtp_matching fmt::fmt)

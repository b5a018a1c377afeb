%token NUMBER
%%
action : NUMBER ;
